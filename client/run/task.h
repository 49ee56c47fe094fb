// A task: some jobs to run one after another on a node, as a file that `run --task` reads. It
// holds all that the daemon was asked, so a node needs only modmacro and the output folder.
#pragma once

#include "client/run/run.h"

// `jobs` are in the order of the plan. Returns 0 or an errno value.
int task_write(const char *path, const RunOptions *options, const Jobs *jobs);
// Fills the run's options and jobs. Returns NULL, or a message to be freed.
char *task_read(const char *path, Run *run);
