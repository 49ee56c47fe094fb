// A tool of the build: `describe FORMAT TEMPLATE OUTPUT` copies the template, with its line
// %TABLES% replaced by the client's commands and flags in that format.
#include "base/file.h"
#include "packaging/describe/describe.h"

static const struct {
    const char *name;
    void (*describe)(Buffer *text);
} FORMATS[] = {
    {"man", describe_man},
    {"markdown", describe_markdown},
    {"bash", describe_bash},
    {"zsh", describe_zsh},
};

void escaped_add(Buffer *buffer, Slice text, const char *special, const char *escape) {
    for (size_t i = 0; i < text.size; i++) {
        if (strchr(special, text.data[i]))
            buffer_add_string(buffer, escape);
        buffer_add_char(buffer, text.data[i]);
    }
}

static int template_fill(const char *from, const char *to, void (*describe)(Buffer *text)) {
    Buffer template = {0}, text = {0};
    int error = file_read(AT_FDCWD, from, SIZE_MAX, &template);
    for (Slice rest = buffer_slice(&template), line; slice_split(&rest, '\n', &line);) {
        if (slice_ends_with(line, SLICE("%TABLES%")))
            describe(&text);
        else
            buffer_format(&text, "%.*s\n", SLICE_ARGS(line));
    }
    error = error ? error : file_replace(to, buffer_slice(&text));
    if (error)
        fprintf(stderr, "describe: cannot make %s from %s: %s\n", to, from, file_error(error));
    buffer_free(&template);
    buffer_free(&text);
    return error;
}

int main(int count, char **arguments) {
    for (size_t i = 0; count == 4 && i < COUNT_OF(FORMATS); i++)
        if (string_equal(arguments[1], FORMATS[i].name))
            return template_fill(arguments[2], arguments[3], FORMATS[i].describe) != 0;
    fputs("usage: describe man|markdown|bash|zsh TEMPLATE OUTPUT\n", stderr);
    return 2;
}
