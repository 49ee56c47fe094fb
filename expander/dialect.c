#include "expander/dialect.h"

static const Switches DIALECTS[] = {
    [DIALECT_DYNARE] =
        {
            .plain_doubles = true,
            .index_past_string = true,
            .guarded_circles = true,
            .serves_dynare = true,
        },
    [DIALECT_CONTINUO] =
        {
            .exact_integers = true,
            .shortest_reals = true,
            .bare_lists = true,
            .floored_mod = true,
            .booleans_count = true,
            .strict_math = true,
            .python_formulas = true,
            .character_strings = true,
            .slices_stay_lists = true,
            .private_comprehensions = true,
            .dynamic_scope = true,
            .ifdef_sees_functions = true,
            .strict_unpacking = true,
            .textual_paths = true,
            .joins_lines_first = true,
            .unicode_line_ends = true,
            .entry_folder_last = true,
        },
};

const Switches *dialect_switches(Dialect dialect) {
    return &DIALECTS[dialect];
}
