// The display of a run. Lines are never redrawn, so the terminal's history is the record.

#include "client/run/report.h"

#include "base/clock.h"
#include "base/path.h"
#include "client/run/failure.h"

enum { MOST_EXPLAINED = 5 }; // failures that are shown with their log's tail, without -v

// In the order of the closing line.
static const struct {
    Outcome outcome;
    Style style;
    const char *counted;
} OUTCOMES[] = {
    {OUTCOME_SOLVED, STYLE_GREEN, "solved"},
    {OUTCOME_FRESH, STYLE_PLAIN, "up to date"},
    {OUTCOME_FAILED, STYLE_RED, "failed"},
    {OUTCOME_TIMEOUT, STYLE_RED, "timed out"},
    {OUTCOME_REFUSED, STYLE_RED, "refused"},
    {OUTCOME_SKIPPED, STYLE_YELLOW, "skipped"},
    {OUTCOME_INTERRUPTED, STYLE_YELLOW, "interrupted"},
    {OUTCOME_RUNNING, STYLE_CYAN, "running"},
    {OUTCOME_PENDING, STYLE_YELLOW, "to run"},
};

static Style outcome_style(Outcome outcome) {
    for (size_t i = 0; i < COUNT_OF(OUTCOMES); i++)
        if (OUTCOMES[i].outcome == outcome)
            return OUTCOMES[i].style;
    return STYLE_PLAIN;
}

static void duration_add(Buffer *text, double seconds) {
    long long whole = seconds > 0 && seconds < 1e12 ? (long long)seconds : 0;
    if (whole < 60)
        buffer_format(text, "%.1f s", seconds);
    else if (whole < 3600)
        buffer_format(text, "%lld min %lld s", whole / 60, whole % 60);
    else
        buffer_format(text, "%lld h %lld min", whole / 3600, whole / 60 % 60);
}

static double seconds_since(int64_t start) {
    return (double)(clock_now() - start) / SECOND;
}

// Why the job has its outcome, or why it was stale. To be freed; NULL for a fresh one.
static char *job_reason(const Job *job) {
    if (job->outcome == OUTCOME_REFUSED)
        return string_copy("it does not build");
    if (job->outcome == OUTCOME_SKIPPED)
        return string_format("%s has no results", job_obstacle(job)->name);
    return job->outcome == OUTCOME_FRESH ? NULL : string_copy(job->reason);
}

static void job_show_json(Console *console, const Job *job, const Record *record) {
    char *reason = job_reason(job), *log = job_log_path(job);
    const char *near_log = path_within(console->cwd, log);
    json_t *event = json_pack("{ss so so ss so*}", "event", "run", "name", wire_string(job->name),
                              "output", wire_string(job->output), "status",
                              outcome_name(job->outcome), "reason", wire_string(reason));
    if (record)
        json_object_update_new(event, json_pack("{si sf so}", "exit", record->exit_status,
                                                "seconds", record->seconds, "log",
                                                wire_string(near_log ? near_log : log)));
    console_json_new(console, event);
    free(log);
    free(reason);
}

static void job_show_line(Console *console, const Job *job, const Record *record) {
    Buffer remark = {0};
    char *reason = job_reason(job);
    if (record && job->outcome == OUTCOME_FAILED)
        buffer_format(&remark, "exit status %d; ", record->exit_status);
    else if (reason && (!record || job->outcome == OUTCOME_SOLVED))
        buffer_format(&remark, "%s%s", reason, record ? "; " : "");
    if (record)
        duration_add(&remark, record->seconds);
    stream_put(&console->out, outcome_style(job->outcome), "%-9s", outcome_name(job->outcome));
    stream_put(&console->out, STYLE_PLAIN, " %s", job->name);
    if (remark.size)
        stream_put(&console->out, STYLE_DIM, "  (%s)", buffer_string(&remark));
    console_end(console, &console->out);
    buffer_free(&remark);
    free(reason);
}

static void job_show(Run *run, const Job *job, const Record *record) {
    Console *console = &run->call->console;
    bool is_routine = job->outcome == OUTCOME_RUNNING || job->outcome == OUTCOME_FRESH;
    if (console->json)
        job_show_json(console, job, record);
    else if (is_routine ? console->verbose : !console->quiet || job->outcome != OUTCOME_SOLVED)
        job_show_line(console, job, record);
    fflush(stdout);
}

// Without this, -j would seem to be ignored.
static void sharing_note(Run *run) {
    size_t folders = 0;
    array_each (job, &run->jobs)
        folders += (*job)->outcome == OUTCOME_PENDING && !(*job)->previous;
    bool wants_many = run->options->jobs > 1 || run->options->slurm;
    if (wants_many && folders == 1 && run->report.stale > 1)
        console_say(&run->call->console, SEVERITY_NOTE,
                    "these scenarios share a folder, so they run one at a time; see --together");
}

size_t report_plan(Run *run, bool is_dry) {
    run->report.started = clock_now();
    array_each (item, &run->jobs) {
        const Job *job = *item;
        run->report.stale += job->outcome == OUTCOME_PENDING;
        if (job->outcome == OUTCOME_REFUSED || (is_dry && job->outcome == OUTCOME_PENDING))
            job_show(run, job, NULL);
    }
    sharing_note(run);
    return run->report.stale;
}

void report_started(Run *run, Job *job) {
    job->started = clock_now();
    array_push(&run->report.running, job);
    job_show(run, job, NULL);
}

void report_finished(Run *run, const Job *job, const Record *record) {
    RunReport *report = &run->report;
    array_keep(running, &report->running, *running != job);
    report->finished++;
    job_show(run, job, record);
    const Console *console = &run->call->console;
    if (record && (job->outcome == OUTCOME_FAILED || job->outcome == OUTCOME_TIMEOUT))
        failure_explain(run->call, job, record,
                        report->explained++ < MOST_EXPLAINED || console->verbose || console->json);
}

void report_progress(Run *run) {
    const Jobs *running = &run->report.running;
    Buffer label = {0};
    buffer_add_string(&label, running->count ? "runs; " : "runs; waiting");
    if (running->count) {
        buffer_format(&label, "%s ", path_name(running->items[0]->name));
        duration_add(&label, seconds_since(running->items[0]->started));
    }
    if (running->count > 1)
        buffer_format(&label, ", and %zu more", running->count - 1);
    console_progress(&run->call->console, buffer_string(&label), run->report.finished,
                     run->report.stale);
    buffer_free(&label);
}

static size_t outcome_count(const Run *run, Outcome outcome) {
    size_t count = 0;
    array_each (job, &run->jobs)
        count += (*job)->outcome == outcome;
    return count;
}

static void summary_show_json(Run *run) {
    json_t *event =
        json_pack("{ss sI}", "event", "run_summary", "scenarios", (json_int_t)run->jobs.count);
    for (size_t i = 0; i < COUNT_OF(OUTCOMES); i++)
        json_object_set_new(event, outcome_name(OUTCOMES[i].outcome),
                            json_integer((json_int_t)outcome_count(run, OUTCOMES[i].outcome)));
    console_json_new(&run->call->console, event);
}

static void summary_show_line(Run *run) {
    Stream *out = &run->call->console.out;
    stream_put(out, STYLE_BOLD, "%zu run%s", run->jobs.count, plural((long long)run->jobs.count));
    const char *separator = ": ";
    for (size_t i = 0; i < COUNT_OF(OUTCOMES); i++) {
        size_t count = outcome_count(run, OUTCOMES[i].outcome);
        if (!count)
            continue;
        stream_put(out, STYLE_PLAIN, "%s", separator);
        stream_put(out, OUTCOMES[i].style, "%zu %s", count, OUTCOMES[i].counted);
        separator = ", ";
    }
    Buffer time = {0};
    duration_add(&time, seconds_since(run->report.started));
    if (run->report.finished)
        stream_put(out, STYLE_DIM, " (%s)", buffer_string(&time));
    buffer_free(&time);
    console_end(&run->call->console, out);
}

void report_summary(Run *run) {
    console_progress_end(&run->call->console);
    if (run->call->console.json)
        summary_show_json(run);
    else if (!run->call->console.quiet)
        summary_show_line(run);
    fflush(stdout);
}

// ---- Notes

void report_archived(Run *run, const Job *job, const char *archive) {
    Console *console = &run->call->console;
    console_say(console, SEVERITY_NOTE, "the earlier results of %s are now in %s/", job->name,
                console_path(console, archive));
}

void report_submitted(Run *run, const Strings *arrays) {
    Buffer ids = {0};
    array_each (id, arrays)
        buffer_format(&ids, " %s", *id);
    console_say(&run->call->console, SEVERITY_NOTE, "submitted to Slurm as job array%s%s",
                plural((long long)arrays->count), buffer_string(&ids));
    fflush(stdout);
    buffer_free(&ids);
}

void report_lost_tasks(Run *run, const char *folder) {
    Console *console = &run->call->console;
    console_say(console, SEVERITY_ERROR,
                "Slurm ended tasks before they had recorded a result; its logs are in %s/",
                console_path(console, folder));
}

void report_busy(Run *run, const Job *job) {
    if (!run->report.has_said_busy)
        console_say(&run->call->console, SEVERITY_NOTE,
                    "waiting for another 'modmacro run', which has %s or its folder", job->name);
    run->report.has_said_busy = true;
    fflush(stdout);
}

void report_no_locks(Run *run) {
    if (!run->report.has_said_no_locks)
        console_say(&run->call->console, SEVERITY_WARNING,
                    "the output folder has no file locks, so start no other run in it meanwhile");
    run->report.has_said_no_locks = true;
}
