#include "client/builtin_name.h"

#include "expander/values/builtins.h"

bool name_is_builtin(const char *name) {
    return builtin_find(slice_of(name)) != NULL;
}
