// The rule that says whether a scenario needs a run.
#pragma once

#include "client/run/record.h"
#include "client/run/run.h"

// Reads the output as it is now, since a save may rebuild it at any time. Returns 0 or an errno.
int fingerprint_take(const RunOptions *options, const Job *job, Fingerprint *fingerprint);
// Why the job must run, in words; NULL when the recorded run will do.
const char *staleness_reason(const RunOptions *options, const Job *job, const Record *last,
                             const Fingerprint *now);
// The outcome of a job that need not run.
Outcome staleness_outcome(const Record *last);
// Gives each pending job its reason, or its outcome if it has none.
void staleness_mark(Run *run);
