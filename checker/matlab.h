// Just enough of MATLAB to tell what native code may do to a model's parameters.
#pragma once

#include "base/slice.h"

// Walks over the words of some code, past its comments and strings. Start from `{.rest = code}`.
typedef struct {
    Slice rest;
    Slice word;
    bool is_field;   // the word follows a '.'
    size_t brackets; // open around the word
} Matlab;

bool matlab_next(Matlab *matlab);
// 1 when the word opens a construct such as `if`, -1 when it closes one, else 0.
int matlab_nesting(const Matlab *matlab);
// Whether the word starts a write to the model's parameters. `*name` is then the one that it sets,
// or empty when that could be any.
bool matlab_sets_parameter(const Matlab *matlab, Slice *name);
// Where `code` sets the variable or the parameter called `name`; NULL when it does not.
const char *matlab_find_assignment(Slice code, Slice name);
