// Making the rest of an output folder agree with its targets: companions are copied, and files
// that nothing accounts for any longer are removed.
#pragma once

#include "daemon/pass/pass.h"

typedef enum {
    CHORE_ALL,
    CHORE_MAKE_ROOM, // only remove orphaned outputs, since a new folder may take the name of one
    CHORE_CLEAN,     // remove all that was written for the paths of the scope, and copy nothing
} Chore;

// The folder must be open. A preview only reports the outputs that would go.
void tidy_run(Pass *pass, Config *config, Chore chore);
