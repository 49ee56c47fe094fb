// The names that are bound when an expansion ends.
#pragma once

#include <stdbool.h>

#include "base/array.h"

typedef enum { ORIGIN_PREDEFINED, ORIGIN_INPUT, ORIGIN_FILE } Origin;

typedef struct {
    char *name;
    char *text; // the value as one would write it, or the definition of a function or a macro
    bool is_routine;
    Origin origin;
    char *file; // for ORIGIN_FILE: where it was bound last
    unsigned line;
} Definition;

// Sorted by name. It owns its strings.
typedef ARRAY(Definition) Definitions;

void definitions_free(Definitions *definitions);
