// An expansion that also looks at the model in the text: to set its parameters, or to check it.
#pragma once

#include "expander/expander.h"

typedef struct {
    bool check;
    Strings params; // NAME=EXPR, in the model's own language; the last for a name holds
} ModelOptions;

// Like expand, and just that when the options ask for nothing. Model errors are reported to the
// host at their source positions, and give EXPANSION_FAILED.
ExpansionResult model_expand(const Expansion *expansion, const ModelOptions *options, Host *host,
                             Buffer *text);
