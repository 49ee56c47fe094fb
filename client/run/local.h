// Runs jobs on this machine.
#pragma once

#include "client/run/run.h"

// Returns when each pending job has its outcome, or, after an interrupt, when all that were
// running have ended. The run's signals must be open.
void local_run(Run *run);
