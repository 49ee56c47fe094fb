// Whether a name is one of the language's functions, for displays that set those apart.
#pragma once

#include <stdbool.h>

bool name_is_builtin(const char *name);
