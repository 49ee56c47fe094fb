// A scan of MATLAB code by words.
#include "checker/matlab.h"

#include "checker/lexer.h"

static const char *const OPENERS[] = {"if", "for", "parfor", "while", "switch", "try"};
static const char *const CLOSERS[] = {"end",      "endif",     "endfor",       "endparfor",
                                      "endwhile", "endswitch", "end_try_catch"};

static const char *end_of(Slice text) {
    return text.data + text.size;
}

// The first `stop` or newline at or after `at`.
static const char *find_in_line(const char *at, const char *end, char stop) {
    while (at < end && *at != stop && *at != '\n')
        at++;
    return at;
}

// A quote after an operand transposes it.
static bool ends_operand(char c) {
    return is_name_character(c) || (c && strchr(")]}.'", c));
}

// Past the comment, string or other character at `at`.
static const char *skip_piece(Matlab *matlab, const char *at, char before) {
    const char *end = end_of(matlab->rest);
    Slice rest = slice_between(at, end);
    if (*at == '%' || slice_starts_with(rest, SLICE("//")))
        return find_in_line(at, end, '\n');
    if (slice_starts_with(rest, SLICE("/*"))) {
        const char *close = memmem(at, rest.size, "*/", 2);
        return close ? close + 2 : end;
    }
    if (*at == '"' || (*at == '\'' && !ends_operand(before))) {
        const char *close = at;
        do // a doubled quote stands for itself
            close = find_in_line(close + 1, end, *at) + 1;
        while (close < end && close[-1] == *at && *close == *at);
        return close < end ? close : end;
    }
    if (*at == '(' || *at == '[' || *at == '{')
        matlab->brackets++;
    else if ((*at == ')' || *at == ']' || *at == '}') && matlab->brackets)
        matlab->brackets--;
    return at + 1;
}

bool matlab_next(Matlab *matlab) {
    const char *at = matlab->rest.data, *end = end_of(matlab->rest);
    char before = matlab->word.size ? at[-1] : '\n';
    while (at < end && !is_name_character(*at)) {
        at = skip_piece(matlab, at, before);
        before = at[-1];
    }
    const char *start = at;
    while (at < end && is_name_character(*at))
        at++;
    matlab->word = slice_between(start, at);
    matlab->rest = slice_between(at, end);
    matlab->is_field = before == '.';
    return matlab->word.size;
}

static bool word_is_among(Slice word, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (slice_equal(word, slice_of(words[i])))
            return true;
    return false;
}

int matlab_nesting(const Matlab *matlab) {
    if (matlab->is_field || matlab->brackets)
        return 0;
    return word_is_among(matlab->word, OPENERS, COUNT_OF(OPENERS)) -
           word_is_among(matlab->word, CLOSERS, COUNT_OF(CLOSERS));
}

// Takes `c` from the start of `text`, after any spaces.
static bool take(Slice *text, char c) {
    const char *at = text->data, *end = end_of(*text);
    while (at < end && (*at == ' ' || *at == '\t'))
        at++;
    if (at == end || *at != c)
        return false;
    *text = slice_between(at + 1, end);
    return true;
}

static bool starts_assignment(Slice text) {
    return take(&text, '=') && !slice_starts_with(text, SLICE("="));
}

// The text after an index such as "(i)". A long one is not followed, so that the time is linear.
static Slice skip_index(Slice text) {
    enum { LONGEST = 500 };
    if (!take(&text, '('))
        return text;
    size_t at = 0;
    for (size_t depth = 1; depth && at < text.size && at < LONGEST; at++)
        depth += (size_t)(text.data[at] == '(') - (size_t)(text.data[at] == ')');
    return (Slice){text.data + at, text.size - at};
}

// The first argument of a call, if it is a name in quotes and no more.
static Slice literal_argument(Slice text) {
    if (!take(&text, '(') || !(take(&text, '\'') || take(&text, '"')))
        return (Slice){0};
    Slice name = {text.data, 0};
    while (name.size < text.size && is_name_character(text.data[name.size]))
        name.size++;
    Slice rest = slice_between(end_of(name), end_of(text));
    return take(&rest, text.data[-1]) && take(&rest, ',') ? name : (Slice){0};
}

bool matlab_sets_parameter(const Matlab *matlab, Slice *name) {
    Slice rest = matlab->rest;
    *name = (Slice){0};
    if (slice_equal(matlab->word, SLICE("set_param_value"))) {
        *name = literal_argument(rest);
        return true;
    }
    const Slice field = SLICE(".params");
    return slice_equal(matlab->word, SLICE("M_")) && slice_starts_with(rest, field) &&
           starts_assignment(skip_index((Slice){rest.data + field.size, rest.size - field.size}));
}

// Whether the text goes on as the rest of `[a, b] = f()` does after a name.
static bool ends_target_list(Slice text) {
    enum { LONGEST = 500 };
    size_t at = 0;
    while (at < text.size && at < LONGEST &&
           (is_name_character(text.data[at]) || (text.data[at] && strchr(", ~", text.data[at]))))
        at++;
    Slice rest = {text.data + at, text.size - at};
    return take(&rest, ']') && starts_assignment(rest);
}

const char *matlab_find_assignment(Slice code, Slice name) {
    for (Matlab matlab = {.rest = code}; matlab_next(&matlab);) {
        Slice set;
        if (matlab_sets_parameter(&matlab, &set) && slice_equal(set, name))
            return matlab.word.data;
        if (slice_equal(matlab.word, name) && !matlab.is_field &&
            (starts_assignment(matlab.rest) || ends_target_list(matlab.rest)))
            return matlab.word.data;
    }
    return NULL;
}
