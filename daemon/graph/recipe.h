// All that a target is expanded from, other than files: its goal's flags and a point's values.
// The recorder asks it for answers, and validation asks it the same questions again.
#pragma once

#include "daemon/graph/target.h"

typedef struct {
    const Profile *profile;
    char *entry;
    Inputs own; // the values after `with`, and __SCENARIO__
    Inputs all; // borrowed from those and the profile; made on demand
    ModelOptions model;
    Hash options;
} Recipe;

void recipe_init(Recipe *recipe, const Target *target, const char *root);
void recipe_free(Recipe *recipe);

const Input *recipe_input(const Recipe *recipe, Slice name);
const Inputs *recipe_all_inputs(Recipe *recipe);
Hash recipe_answer(Recipe *recipe, UseKind kind, Slice name);

// The value of __SCENARIO__.
Slice recipe_label(const Target *target);
// The flags that expand the entry alike by themselves.
void recipe_to_words(const Recipe *recipe, Strings *words);

// Whether what a trace read of the disk is still so.
bool trace_reads_hold(const Trace *trace, Tree *tree);
// Whether a trace still holds. If not, `causes` gains the reasons.
bool recipe_validate(Recipe *recipe, const Trace *trace, Tree *tree, Buffer *causes);
