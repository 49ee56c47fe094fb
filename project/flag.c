#include "project/flag.h"

#include "base/text.h"

char *flag_spelling(const Flag *flag) {
    return flag->name ? string_format("--%s", flag->name) : string_format("-%c", flag->letter);
}
