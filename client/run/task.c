// Task files. Beside its own jobs, a task lists as `earlier` those whose results they use.

#include "client/run/task.h"

#include "base/file.h"
#include "base/map.h"
#include "client/run/record.h"

enum { TASK_VERSION = 1 };

static json_t *options_to_json(const RunOptions *options) {
    const Solver *solver = &options->solver;
    return json_pack("{si si so so* so sI sb sb sb sb}", "version", TASK_VERSION, "engine",
                     solver->engine, "words", wire_strings(&solver->words), "solver_version",
                     wire_string(solver->version), "origin", wire_string(solver->origin), "timeout",
                     (json_int_t)options->timeout, "force", options->force, "together",
                     options->together, "in_place", options->in_place, "changes_only",
                     options->changes_only);
}

static bool options_from_json(const json_t *task, RunOptions *options) {
    Solver *solver = &options->solver;
    json_int_t engine = wire_get_integer(task, "engine");
    solver->engine = (Engine)engine;
    solver->headless = true;
    string_replace(&solver->version, wire_get_string(task, "solver_version"));
    string_replace(&solver->origin, wire_get_string(task, "origin"));
    options->timeout = wire_get_integer(task, "timeout");
    options->force = wire_get_bool(task, "force");
    options->together = wire_get_bool(task, "together");
    options->in_place = wire_get_bool(task, "in_place");
    options->changes_only = wire_get_bool(task, "changes_only");
    return wire_get_integer(task, "version") == TASK_VERSION && solver->origin &&
           wire_get_strings(task, "words", &solver->words) &&
           (engine == ENGINE_COMMAND ? solver->words.count > 0
                                     : engine == ENGINE_OCTAVE || engine == ENGINE_MATLAB);
}

// A job that is to run elsewhere has no results until its record has changed.
static json_t *earlier_to_json(const Job *job) {
    json_t *json = job_to_json(job);
    json_object_del(json, "files");
    if (job_is_over(job))
        json_object_del(json, "last_run");
    json_object_set_new(json, "lost", json_boolean(job_is_over(job) && !job_has_results(job)));
    return json;
}

static Outcome earlier_outcome(const Job *job, const json_t *json) {
    Record record = record_read(job);
    bool has_results = !wire_get_bool(json, "lost") && record.outcome == OUTCOME_SOLVED &&
                       !hash_equal(record.id, job->last_run);
    record_free(&record);
    return has_results ? OUTCOME_FRESH : OUTCOME_FAILED;
}

int task_write(const char *path, const RunOptions *options, const Jobs *jobs) {
    json_t *task = options_to_json(options), *own = json_array(), *earlier = json_array();
    Map listed = {0};
    array_each (job, jobs) {
        json_t *json = job_to_json(*job), *after = json_array();
        array_each (used, &(*job)->after) {
            json_array_append_new(after, wire_string((*used)->output));
            if (!map_get(&listed, slice_of((*used)->output)))
                json_array_append_new(earlier, earlier_to_json(*used));
            map_put(&listed, slice_of((*used)->output), *used);
        }
        json_object_set_new(json, "after", after);
        json_array_append_new(own, json);
        map_put(&listed, slice_of((*job)->output), *job);
    }
    json_object_set_new(task, "earlier", earlier);
    json_object_set_new(task, "jobs", own);
    Buffer text = {0};
    wire_add_line(&text, task);
    int error = file_replace(path, buffer_slice(&text));
    buffer_free(&text);
    map_free(&listed);
    json_decref(task);
    return error;
}

static bool job_link(Job *job, const json_t *json, const Map *by_output) {
    Strings outputs = {0};
    bool is_whole = wire_get_strings(json, "after", &outputs);
    array_each (output, &outputs) {
        Job *earlier = map_get(by_output, slice_of(*output));
        if (earlier)
            array_push(&job->after, earlier);
        is_whole &= earlier != NULL;
    }
    strings_free(&outputs);
    return is_whole;
}

static bool jobs_from_json(const json_t *list, bool are_earlier, Run *run, Map *by_output) {
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *json = json_array_get(list, i);
        Job *job = job_from_json(json);
        if (!job)
            return false;
        array_push(&run->jobs, job);
        if (!job_link(job, json, by_output))
            return false;
        if (are_earlier)
            job->outcome = earlier_outcome(job, json);
        map_put(by_output, slice_of(job->output), job);
    }
    return true;
}

char *task_read(const char *path, Run *run) {
    Buffer text = {0};
    int error = file_read(AT_FDCWD, path, UINT32_MAX, &text);
    json_t *task = error ? NULL : json_loadb(text.data, text.size, 0, NULL);
    Map by_output = {0};
    bool is_valid = options_from_json(task, run->options) &&
                    jobs_from_json(json_object_get(task, "earlier"), true, run, &by_output) &&
                    jobs_from_json(json_object_get(task, "jobs"), false, run, &by_output);
    map_free(&by_output);
    json_decref(task);
    buffer_free(&text);
    return is_valid ? NULL
                    : string_format("cannot read the task %s: %s", path,
                                    error ? file_error(error) : "this version did not write it");
}
