// From the daemon's list of scenarios to the jobs of a run.
#pragma once

#include "client/run/run.h"

// For the call's targets, which have just been built. Afterwards the jobs are in order, and the
// stale ones are pending. Failures are reported.
Status plan_make(Run *run);
