// What a pass has to say at its end. Diagnostics are replayed from the traces, so a scenario that
// was not expanded again says the same as one that was. One that many share is said once.
#pragma once

#include "daemon/pass/pass.h"

typedef enum {
    EXTENT_ALL,    // every diagnostic in scope, with those about inputs that had no effect
    EXTENT_ERRORS, // only errors
    EXTENT_NEWS,   // only those of the targets that this pass expanded
} Extent;

typedef struct {
    size_t scenarios, failed;
    Status status;
} Tally;

// Appends `diagnostic` events.
Tally report_diagnostics(const Pass *pass, Extent extent, Buffer *lines);
void report_summary(const Pass *pass, Tally tally, Buffer *lines);
