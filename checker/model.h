// An expansion that also looks at the model in the text: to set its parameters, or to check it.
#pragma once

#include "checker/outline.h"
#include "expander/expander.h"

typedef struct {
    bool check;
    Strings params; // NAME=EXPR, in the model's own language; the last for a name holds
} ModelOptions;

// Like expand, and just that when the options ask for nothing. Model errors are reported to the
// host at their source positions, and give EXPANSION_FAILED. `text` must start empty.
ExpansionResult model_expand(const Expansion *expansion, const ModelOptions *options, Host *host,
                             Buffer *text);

// The same, and also reads the text into `outline`, which is to be freed in any case. Whatever
// `check` says, it reports just the errors that bear on the values of parameters and shocks.
ExpansionResult model_evaluate(const Expansion *expansion, const ModelOptions *options, Host *host,
                               Buffer *text, Outline *outline);
