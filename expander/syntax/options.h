// Dynare's options line: "// --+ options: -DN=3, -Ilib nograph +--", first in a file but for empty
// lines.
#pragma once

#include "base/slice.h"

typedef struct {
    Slice options;   // between "options:" and "+--"
    const char *end; // of the "+--"
} OptionsLine;

// `text` need not end with a NUL.
bool options_line_find(Slice text, OptionsLine *line);
// Cuts the next option off `rest`. Blanks and commas separate, outside brackets and quotes.
bool options_next(Slice *rest, Slice *option);
// Whether it is a -I, and of which folder.
bool option_is_folder(Slice option, Slice *folder);
