// The orders in which names are listed.
#pragma once

#include "expander/eval/machine.h"

typedef ARRAY(Symbol *) Symbols;

// By their bytes.
void symbols_sort(Symbols *symbols);
// Whatever their letter case, from the order above.
void symbols_sort_as_dynare(Symbols *symbols);
