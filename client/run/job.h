// One scenario in a call of `modmacro run`, from the daemon's list to its outcome.
#pragma once

#include "base/hash.h"
#include "base/wire.h"

typedef enum {
    OUTCOME_PENDING,
    OUTCOME_RUNNING,
    OUTCOME_FRESH, // it did not need to run
    OUTCOME_SOLVED,
    OUTCOME_FAILED,
    OUTCOME_TIMEOUT,
    OUTCOME_INTERRUPTED,
    OUTCOME_SKIPPED, // a scenario whose results it uses has none
    OUTCOME_REFUSED, // it does not build
} Outcome;

typedef struct Job Job;
typedef ARRAY(Job *) Jobs;

struct Job {
    char *name;
    char *output;       // absolute, as are the next two
    char *folder;       // where the output lies and the solver runs
    char *build_folder; // the output folder, which holds the records
    char *stem;         // Dynare's NAME
    const char *root;   // of its project; borrowed, and NULL in a Slurm task
    json_t *entry;      // the daemon's event, with its recipe; NULL in a Slurm task
    json_t *companions; // the `files` of its set, as the daemon listed them; or NULL
    Hash planned;       // its output, when the run has flags of its own that a save would undo
    Hash data, code;    // of the companions that matter to it
    Strings kept;       // its companions within NAME/, as paths from there

    Jobs after;    // whose results it uses
    Job *previous; // the pending job before it in its folder
    size_t index;  // its place in the plan

    Outcome outcome;
    const char *reason; // why it is stale
    int64_t started;    // by clock_now, when that was reported
    Hash last_run;      // the id in its record when it was found stale
};

// From an `entry` event, or from what job_to_json made. NULL when a field is missing.
Job *job_from_json(json_t *entry);
// All that another machine needs to run it, but for `after`.
json_t *job_to_json(const Job *job);
void job_free(Job *job);

// To be freed: NAME/ and the log, both beside the output.
char *job_results_path(const Job *job);
char *job_log_path(const Job *job);

static inline bool job_is_over(const Job *job) {
    return job->outcome != OUTCOME_PENDING && job->outcome != OUTCOME_RUNNING;
}

static inline bool job_has_results(const Job *job) {
    return job->outcome == OUTCOME_FRESH || job->outcome == OUTCOME_SOLVED;
}

// The first job whose results it uses that is over without any; else NULL.
const Job *job_obstacle(const Job *job);

// As records and --json spell it.
const char *outcome_name(Outcome outcome);
// OUTCOME_PENDING for a name that is not known.
Outcome outcome_parse(const char *name);

// A hash as a JSON string, and back; "none" when the field is missing.
json_t *hash_to_json(Hash hash);
Hash hash_from_json(const json_t *object, const char *key);
