#include "base/csv.h"

static bool is_formula(const char *text) {
    char *end;
    strtod(text, &end);
    return text[0] && strchr("=+-@\t\r", text[0]) && *end;
}

void csv_add_field(Buffer *csv, Slice text) {
    char *field = slice_copy(text);
    const char *quote = strpbrk(field, ",\"\n\r") ? "\"" : "";
    buffer_format(csv, "%s%s", quote, is_formula(field) ? "'" : "");
    for (const char *c = field; *c; c++)
        buffer_add(csv, *c == '"' ? SLICE("\"\"") : (Slice){c, 1});
    buffer_add_string(csv, quote);
    free(field);
}
