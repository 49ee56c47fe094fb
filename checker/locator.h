// Turns findings into diagnostics at the lines that the author wrote. That takes a line map, which
// is made by expanding again, and only once a finding needs it.
#pragma once

#include "checker/findings.h"
#include "checker/params.h"
#include "expander/expander.h"

// Start from the first two fields.
typedef struct {
    const Expansion *expansion;
    Host *host;
    Splices splices; // the edits that the text has had since it was expanded
    LineMap *map;    // made here
    size_t spliced;  // how many of the edits the map knows of
    bool is_lost;    // the second expansion failed, so findings are about the entry as a whole
} Locator;

// Reports to the host the findings of `text`. Those that a loop repeats at one place are one.
void locator_report(Locator *locator, const Findings *findings, Slice text);
// Also tells the expansion's own map, if it has one, of the edits.
void locator_finish(Locator *locator);
