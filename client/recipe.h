// All that it takes to expand one scenario in the client itself.
#pragma once

#include "client/call.h"
#include "project/settings.h"

#define STDIN_NAME "<stdin>"

typedef struct {
    char *entry; // absolute
    Settings settings;
    char *flags_file; // the modmacro.flags that was read, or NULL
    bool from_stdin;
    bool as_built; // it came from the daemon: it has its facts, and gives the text of the output
} Recipe;

// Errors are reported. Free the recipe in any case.

// A file with its project's modmacro.flags and the call's settings. "-" is standard input. With
// NULL, the entry is a file that does not exist in the working directory.
Status recipe_of_file(Recipe *recipe, Call *call, const char *file);
// An `entry` event of a `list` request with `recipes`.
Status recipe_of_entry(Recipe *recipe, Call *call, const json_t *entry);
void recipe_free(Recipe *recipe);
