// The flags of `modmacro run`.
#pragma once

#include "client/call.h"
#include "client/run/solver.h"

typedef struct {
    Solver solver;
    unsigned jobs;   // how many at once; 0 when it was not given
    int64_t timeout; // in nanoseconds, or 0
    bool force, together, in_place;
    bool changes_only;      // do not repeat a failed run that has the same inputs
    Strings after;          // each A:B
    unsigned shard, shards; // K and N; N is 0 for no sharding
    bool slurm;
    Strings slurm_arguments;
} RunOptions;

// Reports a wrong call. Free the options in any case.
Status run_options_read(RunOptions *options, Call *call);
void run_options_free(RunOptions *options);
