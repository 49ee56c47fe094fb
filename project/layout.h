// Where everything lies in an output folder. The daemon writes there, the runner keeps its records
// there, and the client finds a project from there, so none of them spells these paths itself.
//
//     a.mod                 an output, at the path that its source has from the root
//     a.run.log, a/         the log and the results of its solver run
//     g.sweep/index.csv     the points of a sweep
//     g.sweep/POINT/a.mod   the output of one point
//     .modmacro/            what modmacro keeps for itself
//     .gitignore            keeps a folder that modmacro made out of git
//
// docs/daemon.md has the formats. A `char *` result is the caller's to free.
#pragma once

#include "base/buffer.h"
#include "base/hash.h"

#define DEFAULT_OUTPUT "build"      // from the root
#define SWEEP_INDEX "index.csv"     // from a sweep's folder
#define SWEEP_RESULTS "results.csv" // likewise

// Starts the name of a result store, wherever that lies. See result_store.h.
#define RESULT_STORE_PREFIX "modmacro-results-"

// From an output folder.
#define OWN_FOLDER ".modmacro"
#define REPORT_NAME "report.html"
#define GIT_IGNORE_NAME ".gitignore"
#define MANIFEST_PATH OWN_FOLDER "/manifest"
#define LOCK_PATH OWN_FOLDER "/lock"           // held by the daemon that writes there
#define TEMPORARY_FOLDER OWN_FOLDER "/tmp"     // for files until they are renamed into place
#define RUNS_FOLDER OWN_FOLDER "/runs"         // the records of solver runs
#define RUNS_LOCK_PATH OWN_FOLDER "/runs.lock" // held by the runs in progress
#define SLURM_FOLDER OWN_FOLDER "/slurm"       // the scripts and plans of submitted jobs
#define RECORDS_ENDING ".runs"                 // follows a scenario's name in RUNS_FOLDER
#define FORMAT_1_ENDING ".json"                // the same, in release 0.1.0
#define PINS_FOLDER OWN_FOLDER "/pins"         // what runs in progress began with; see pins.h
// An empty folder in which warm solvers start. It lies deep, so that ".." does not lead out.
#define WARM_FOLDER OWN_FOLDER "/warm/1/2/3/4/5"
#define SOLVER_CACHE_PATH OWN_FOLDER "/solver" // which solver was found last; it may be lost
#define SUMMARY_ENDING ".summary.json"         // the numbers of a run, beside its output
#define METRICS_ENDING ".metrics.json"         // the same, from a command or script of the user's
#define RUN_LOG_ENDING ".run.log"              // Dynare keeps NAME.log for itself
#define USES_FOLDER OWN_FOLDER "/uses"       // which runs were seen to read the products of others
#define REMOVED_FOLDER OWN_FOLDER "/removed" // the results of scenarios that no longer exist
#define LEDGERS_FOLDER OWN_FOLDER "/ledgers-1" // see runner/files/ledgers.h
#define EMPTY_FOLDER OWN_FOLDER "/empty"       // for a solver to list in place of another
#define LOANS_ENDING ".loans" // in RUNS_FOLDER: the copies that a run has been lent

// The path of a point's output from the point's folder, as a pointer into `model`. It starts at
// the deepest folder that holds both the model and its sweep.
const char *layout_point_output(const char *sweep_folder, const char *model);

// The *area* of a path, which starts from the output folder: the folder of the point that it lies
// in, or else the empty path. The runs of one area see the same files, and no others by default.
Slice layout_area(const char *path);

// Whether an output folder that has been made takes "a" and "A" for one name.
bool layout_ignores_case(const char *output_folder);

// The file of a scenario's records (records_file.h).
char *layout_records(const char *output_folder, const char *scenario, const char *ending);

// What a line of a manifest says of its path. A learned companion is one that a run asked for.
typedef enum {
    ENTRY_OUTPUT = 'o',
    ENTRY_COPY = 'c',
    ENTRY_LEARNED = 'l',
    ENTRY_REMOVED = '-'
} ManifestKind;

typedef struct {
    ManifestKind kind;
    Hash hash, replaced;
    const char *path;   // from the output folder
    const char *source; // from the root: the scenario or sweep, or what was copied
    unsigned claim;     // the number of the last tidying that found it wanted
} ManifestEntry;

void manifest_add_line(Buffer *manifest, const ManifestEntry *entry);
// A manifest starts with two lines: its version, and the way from its folder to the root.
void manifest_add_head(Buffer *manifest, const char *output, const char *root);
// Cuts the head off `manifest`, and returns the root. NULL when it is not of this version.
char *manifest_take_head(Slice *manifest, const char *output);
// A path as a field of a manifest's line, with backslash, tab and newline escaped; and back.
void manifest_add_path(Buffer *manifest, const char *path);
char *manifest_read_path(Slice field);
