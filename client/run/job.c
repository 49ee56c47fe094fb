// Jobs, and their form in JSON.

#include "client/run/job.h"

#include "base/path.h"

static const char *const OUTCOME_NAMES[] = {
    [OUTCOME_PENDING] = "stale",
    [OUTCOME_RUNNING] = "running",
    [OUTCOME_FRESH] = "fresh",
    [OUTCOME_SOLVED] = "solved",
    [OUTCOME_FAILED] = "failed",
    [OUTCOME_TIMEOUT] = "timeout",
    [OUTCOME_INTERRUPTED] = "interrupted",
    [OUTCOME_SKIPPED] = "skipped",
    [OUTCOME_REFUSED] = "refused",
};

const char *outcome_name(Outcome outcome) {
    return OUTCOME_NAMES[outcome];
}

Outcome outcome_parse(const char *name) {
    for (size_t i = 0; i < COUNT_OF(OUTCOME_NAMES); i++)
        if (string_equal(name, OUTCOME_NAMES[i]))
            return (Outcome)i;
    return OUTCOME_PENDING;
}

json_t *hash_to_json(Hash hash) {
    HashText text = hash_text(hash);
    return json_string(text.digits);
}

Hash hash_from_json(const json_t *object, const char *key) {
    const char *digits = json_string_value(json_object_get(object, key));
    Hash hash;
    return digits && hash_parse(slice_of(digits), &hash) ? hash : (Hash){0};
}

Job *job_from_json(json_t *entry) {
    Job *job = memory_new(sizeof *job);
    job->name = wire_get_string(entry, "name");
    job->output = wire_get_string(entry, "output");
    job->build_folder = wire_get_string(entry, "folder");
    if (!job->name || !job->output || !job->build_folder ||
        !wire_get_strings(entry, "kept", &job->kept)) {
        job_free(job);
        return NULL;
    }
    job->folder = path_folder(job->output);
    job->stem = slice_copy(path_stem(job->output));
    job->entry = json_object_get(entry, "source") ? json_incref(entry) : NULL;
    job->companions = json_incref(json_object_get(entry, "files"));
    job->data = hash_from_json(entry, "data");
    job->code = hash_from_json(entry, "code");
    job->planned = hash_from_json(entry, "planned");
    job->last_run = hash_from_json(entry, "last_run");
    return job;
}

json_t *job_to_json(const Job *job) {
    return json_pack("{so so so sO* so so so so so}", "name", wire_string(job->name), "output",
                     wire_string(job->output), "folder", wire_string(job->build_folder), "files",
                     job->companions, "kept", wire_strings(&job->kept), "data",
                     hash_to_json(job->data), "code", hash_to_json(job->code), "last_run",
                     hash_to_json(job->last_run), "planned", hash_to_json(job->planned));
}

void job_free(Job *job) {
    free(job->name);
    free(job->output);
    free(job->folder);
    free(job->build_folder);
    free(job->stem);
    json_decref(job->entry);
    json_decref(job->companions);
    strings_free(&job->kept);
    array_free(&job->after);
    free(job);
}

char *job_results_path(const Job *job) {
    return path_join(job->folder, job->stem);
}

// Dynare keeps NAME.log for itself.
char *job_log_path(const Job *job) {
    return string_format("%s/%s.run.log", job->folder, job->stem);
}

const Job *job_obstacle(const Job *job) {
    array_each (earlier, &job->after)
        if (job_is_over(*earlier) && !job_has_results(*earlier))
            return *earlier;
    return NULL;
}
