// What `run` tells the user: a line for each run, a progress bar, and a closing line; or the same
// as JSON events.
#pragma once

#include "client/run/record.h"
#include "client/run/run.h"

// Lists the jobs that are refused, and with `is_dry` those that are stale. Returns how many are.
size_t report_plan(Run *run, bool is_dry);
void report_started(Run *run, Job *job);
// `record` is NULL when the job got its outcome without a solver's doing.
void report_finished(Run *run, const Job *job, const Record *record);
// May be called at any rate.
void report_progress(Run *run);
void report_summary(Run *run);

void report_archived(Run *run, const Job *job, const char *archive);
void report_submitted(Run *run, const Strings *arrays);
void report_lost_tasks(Run *run, const char *folder);
// These two speak only once.
void report_busy(Run *run, const Job *job);
void report_no_locks(Run *run);
