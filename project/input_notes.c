#include "project/input_notes.h"

Diagnostic input_replaced_warning(const Input *input, Place definition) {
    return diagnostic_new(SEVERITY_WARNING, definition.file, definition.line,
                          "this replaces the input %s before anything has read it; use "
                          "--set %s=... to override the model, or guard this line with @#ifndef",
                          input->name, input->name);
}

Diagnostic input_unread_warning(const Input *input, Slice suggestion) {
    if (!suggestion.size)
        return diagnostic_new(SEVERITY_WARNING, NULL, 0, "nothing reads the input %s", input->name);
    return diagnostic_new(SEVERITY_WARNING, NULL, 0,
                          "nothing reads the input %s; did you mean '%.*s'?", input->name,
                          SLICE_ARGS(suggestion));
}
