// The records of a scenario's runs: the last run of each command, with what it read and produced.
// They are in one file, OUTPUT_FOLDER/.modmacro/runs/NAME.runs, which only the holder of the
// scenario's lock writes (project/records_file.h). docs/runner.md has the format.
//
// A record is written as its run starts and again as it ends, so a run that is cut short is never
// taken for done. In between, each file that the run writes is appended, so its products are known
// even then. Paths are relative, so a record is as good in another folder.
//
// Release 0.1.0 kept one record of format 1 in NAME.json. It is read until the scenario runs again.
#pragma once

#include "project/run_files.h"
#include "runner/solvers/outcome.h"

enum { RECORD_VERSION = 2 };

// What a run's results depend on, apart from its trace.
typedef struct {
    Hash command, solver_version;
    Hash output;     // of its tokens
    Hash values;     // of a script
    Hash data, code; // of the companions that it reaches (reach.h), when the record is `by_reach`
} Fingerprint;

typedef struct {
    int version;      // of the format
    Hash id;          // of this one run; none when there is no record that can be read
    RunStatus status; // RUN_RUNNING until it ends, and for ever if its machine dies
    Fingerprint fingerprint;
    Hash after_id;  // of the runs that it waited for, taken as one (after.h); else none
    json_t *after;  // in format 1, the id of each of them, by scenario; may be NULL
    double started; // in seconds since 1970
    double seconds;
    double earlier_seconds; // of the runs before it that it resumed in place
    int exit_status;        // as a shell reports it
    Outcome outcome;

    bool is_traced; // the trace was complete; else the products were found by comparing
    bool by_reach;  // the companions that it reaches count, whether or not they were read
    bool is_void;   // it may have read other bytes than `files` says, so it is never up to date
    bool has_left_outside; // it left a link, or files outside the output folder that are not
                           // temporary
    Hash companions;       // of the paths and bytes of all of them, when it is `by_reach`
    bool is_renewed; // it differs from the one on the disk, but only in its stamps and the like
    RunFiles files;  // the output first, then its products and its other inputs
    char *loaded; // the functions that it took from outside the project, each with a "/"; or NULL
} Record;

typedef ARRAY(Record) Records;

// Whether the run went to its end, and so need not be made again.
static inline bool record_is_result(const Record *record) {
    return record->status == RUN_SOLVED ||
           (record->status == RUN_FAILED && verdict_is_answer(record->outcome.verdict));
}

// The record of the run's command. When there is none, its id is none and its status RUN_PENDING.
Record record_read(const Run *run);
// Those of all commands, the latest last.
Records records_read(const Run *run);
// The one of that command among them, or NULL.
Record *records_find(const Records *records, Hash command);

// Each of these returns 0 or an errno value.
// Replaces the record of the same command. Unless its id is the same, it becomes the latest.
int record_write(const Run *run, const Record *record);
// Adds a line to the latest record.
int record_append(const Run *run, const RunFile *file);

// Removes all the records of the scenario with that name.
void records_remove(const char *output_folder, const char *name);

void record_free(Record *record);
void records_free(Records *records);

// A record as the text that the file holds, and back. The second cuts it off `text`, and is false
// at the end. A record that is damaged, or of another format, has no id.
void record_add_text(Buffer *text, const Record *record);
bool record_take_text(Slice *text, Record *record);

// Of a run that starts now.
Record record_begin(const Run *run, Fingerprint fingerprint);
