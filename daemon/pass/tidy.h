// Making the rest of an output folder agree with its targets: companions are copied, and files
// that nothing accounts for any longer are removed.
#pragma once

#include "daemon/pass/pass.h"

// The folder must be open. A preview only reports the outputs that would go.
void tidy_run(Pass *pass, Config *config);
// Removes what was written for the paths of the scope. Returns how many files that was.
size_t tidy_clean(Pass *pass, Config *config);
