// The paths that a continuo model's shocks take, on the grid of its first `simulate`.
#pragma once

#include "checker/outline.h"

typedef struct {
    char *name;
    Number *values; // at each time of the grid
} Shock;

typedef struct {
    double horizon;
    size_t intervals; // the grid has one point more
    ARRAY(Shock) shocks;
} Samples;

// At each time, a shock follows the last path revealed by then, and is 0 before the first. Returns
// NULL, or why the shocks cannot be sampled. Free `samples` in either case.
const char *samples_take(Samples *samples, Outline *outline);
double samples_time(const Samples *samples, size_t index);
void samples_free(Samples *samples);
