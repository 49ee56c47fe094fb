// Names bound from outside a model. Their values are held as literals: expressions that name
// nothing and give the value exactly. So they can be compared, stored and sent as plain text.
#pragma once

#include "expander/diagnostic.h"
#include "expander/language.h"

typedef enum {
    BINDING_DEFINE, // -D NAME[=EXPR]
    BINDING_STRING, // -S NAME=TEXT
    BINDING_SET,    // --set NAME=EXPR
    BINDING_UNSET,  // -U NAME
    BINDING_FACT,   // NAME=TEXT for __DATE__, __USER__ and __SCENARIO__
} BindingKind;

typedef struct {
    BindingKind kind;
    char *text;      // the flag's argument
    bool is_default; // from modmacro.flags, not from the command line
} Binding;

typedef ARRAY(Binding) Bindings;

typedef struct {
    char *name;
    char *literal;   // the same text for the same value
    bool forced;     // the model cannot define it again
    bool predefined; // a fact: left out of listings of the user's names
    bool is_default;
    bool feeds_input; // a later input read it
} Input;

// Each name once. It owns its strings.
typedef ARRAY(Input) Inputs;

// Evaluates the bindings in order, into `inputs`. False when it added an error to `diagnostics`.
bool inputs_evaluate(const Bindings *bindings, const Language *language, Inputs *inputs,
                     Diagnostics *diagnostics);
const Input *inputs_find(const Inputs *inputs, Slice name);
void inputs_free(Inputs *inputs);

// The literal of a string, to be freed.
char *literal_of_string(Slice text);
