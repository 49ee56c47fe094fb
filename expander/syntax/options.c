#include "expander/syntax/options.h"

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static void skip_byte(Slice *rest) {
    rest->data++;
    rest->size--;
}

static bool skip_word(Slice *rest, Slice word) {
    while (rest->size && is_blank(*rest->data))
        skip_byte(rest);
    if (!slice_starts_with(*rest, word))
        return false;
    *rest = (Slice){rest->data + word.size, rest->size - word.size};
    return true;
}

bool options_line_find(Slice text, OptionsLine *line) {
    while (text.size && *text.data == '\n')
        skip_byte(&text);
    Slice rest;
    if (!skip_word(&text, SLICE("//")) || !skip_word(&text, SLICE("--+")) ||
        !skip_word(&text, SLICE("options:")) || !slice_split(&text, '\n', &rest))
        return false;
    const char *close = memmem(rest.data, rest.size, "+--", 3);
    if (close)
        *line = (OptionsLine){slice_between(rest.data, close), close + 3};
    return close;
}

static bool is_separator(char c) {
    return is_blank(c) || c == ',';
}

bool options_next(Slice *rest, Slice *option) {
    while (rest->size && is_separator(*rest->data))
        skip_byte(rest);
    const char *start = rest->data;
    for (size_t open = 0; rest->size && (open || !is_separator(*rest->data)); skip_byte(rest)) {
        char c = *rest->data;
        const char *close =
            c == '"' || c == '\'' ? memchr(rest->data + 1, c, rest->size - 1) : NULL;
        if (close)
            *rest = slice_between(close, rest->data + rest->size);
        open += c == '(' || c == '[' || c == '{';
        open -= open && (c == ')' || c == ']' || c == '}');
    }
    *option = slice_between(start, rest->data);
    return option->size;
}

bool option_is_folder(Slice option, Slice *folder) {
    if (!skip_word(&option, SLICE("-I")))
        return false;
    bool is_quoted =
        option.size > 2 && option.data[0] == '"' && option.data[option.size - 1] == '"';
    *folder = is_quoted ? (Slice){option.data + 1, option.size - 2} : option;
    return folder->size;
}
