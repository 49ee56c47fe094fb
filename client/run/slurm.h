// Runs jobs on a Slurm cluster.
#pragma once

#include "client/run/run.h"

// Like local_run. An interrupt cancels the tasks, but a hangup leaves them to finish.
void slurm_run(Run *run);
