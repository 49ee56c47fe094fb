// Verifying that outputs are still as they were written.
#pragma once

#include "daemon/pass/pass.h"

// Sets `damaged` in each of the targets, which are in order and of an open output folder.
void inspect_outputs(Pass *pass, Config *config, const Targets *targets);
