// Finds paths in Dynare and MATLAB text, in two gears. A vector loop skips to the next line that
// has a quote, a block comment or a telling word. That line is then read token by token, with a
// small evaluator for the constant expressions that people build paths with.
//
// A string that only looks like a path does no harm, since what does not exist is not copied.

#include "project/references.h"

#include <stdint.h>

#include "base/arena.h"
#include "base/map.h"

enum { MAX_NESTING = 8, MAX_EXTENSION = 8, MAX_PATH = 4096 };

typedef struct {
    const char *start, *at, *end;
    Buffer value; // of the expression being read
    Buffer *references;
    Map seen;
    Arena keys; // of `seen`
} Scanner;

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static bool is_word_char(char c) {
    return is_letter(c) || (c >= '0' && c <= '9') || c == '_';
}

static bool is_one_of(char c, const char *set) {
    return c && strchr(set, c);
}

// ---- What may be a path

static bool path_is_plausible(Slice path) {
    if (!path.size || path.size > MAX_PATH || is_one_of(path.data[0], "/\\~- ") ||
        path.data[path.size - 1] == ' ' || slice_ends_with(path, SLICE("\\n")))
        return false;
    for (size_t i = 0; i < path.size; i++)
        if ((unsigned char)path.data[i] < ' ' || is_one_of(path.data[i], "%*?<>|:;\"${}^"))
            return false;
    return true;
}

// A file needs a folder or an extension: a bare word could be any label.
static bool path_names_file(Slice path) {
    const char *end = path.data + path.size;
    if (is_one_of(end[-1], "/\\."))
        return false;
    if (memchr(path.data, '/', path.size) || memchr(path.data, '\\', path.size))
        return true;
    const char *dot = memrchr(path.data, '.', path.size);
    if (!dot || dot == path.data || end - dot > MAX_EXTENSION + 1 || !is_letter(dot[1]))
        return false;
    while (++dot < end)
        if (!is_word_char(*dot))
            return false;
    return true;
}

static void reference_add(Scanner *scanner, ReferenceKind kind, Slice path) {
    if (!path_is_plausible(path) || (kind == REFERENCE_FILE && !path_names_file(path)))
        return;
    char *entry = arena_new(&scanner->keys, path.size + 2);
    entry[0] = (char)kind;
    for (size_t i = 0; i < path.size; i++)
        entry[i + 1] = path.data[i] == '\\' ? '/' : path.data[i];
    Slice key = {entry, path.size + 2};
    if (map_get(&scanner->seen, key))
        return;
    map_put(&scanner->seen, key, entry);
    buffer_add(scanner->references, key);
}

// One argument of addpath may hold several folders, joined by the separator of either system.
static void folders_add(Scanner *scanner, ReferenceKind kind, Slice list) {
    for (Slice part; slice_split(&list, ';', &part);) {
        if (part.size > 2 && part.data[1] == ':' && is_one_of(part.data[2], "/\\"))
            continue; // a drive letter
        for (Slice folder; slice_split(&part, ':', &folder);)
            reference_add(scanner, kind, folder);
    }
}

// ---- Tokens

static char peek(const Scanner *scanner) {
    return scanner->at < scanner->end ? *scanner->at : '\n';
}

static Slice rest_of(const Scanner *scanner) {
    return slice_between(scanner->at, scanner->end);
}

static void skip_to_line_end(Scanner *scanner) {
    const char *newline = memchr(scanner->at, '\n', rest_of(scanner).size);
    scanner->at = newline ? newline : scanner->end;
}

// Blanks, and MATLAB's "..." with the line break after it.
static void skip_blanks(Scanner *scanner) {
    for (; scanner->at < scanner->end; scanner->at++) {
        if (*scanner->at == '.' && slice_starts_with(rest_of(scanner), SLICE("..."))) {
            skip_to_line_end(scanner);
            if (scanner->at == scanner->end)
                return;
        } else if (*scanner->at != ' ' && *scanner->at != '\t' && *scanner->at != '\r') {
            return;
        }
    }
}

static bool accept(Scanner *scanner, char c) {
    skip_blanks(scanner);
    if (peek(scanner) != c)
        return false;
    scanner->at++;
    return true;
}

static Slice word_read(Scanner *scanner) {
    const char *start = scanner->at;
    while (is_word_char(peek(scanner)))
        scanner->at++;
    return slice_between(start, scanner->at);
}

// Appends a quoted string to the value. False, having read only the quote, when it is not closed.
static bool string_read(Scanner *scanner) {
    char quote = *scanner->at++;
    const char *start = scanner->at;
    for (char c; (c = peek(scanner)) != '\n';) {
        scanner->at++;
        if (c == quote && peek(scanner) != quote)
            return true;
        scanner->at += c == quote;
        buffer_add_char(&scanner->value, c);
    }
    scanner->at = start;
    return false;
}

// Makes the value one argument of MATLAB's command syntax, or of a Dynare option.
static bool argument_read(Scanner *scanner) {
    scanner->value.size = 0;
    skip_blanks(scanner);
    if (is_one_of(peek(scanner), "'\""))
        return string_read(scanner);
    while (!is_one_of(peek(scanner), " \t\r\n,;%()[]='\""))
        buffer_add_char(&scanner->value, *scanner->at++);
    return scanner->value.size > 0;
}

// ---- Constant expressions. Each function appends to the value, and is false on anything else.

static bool constant_read(Scanner *scanner, unsigned depth);

static bool constants_join(Scanner *scanner, const char *separator, char closer, unsigned depth) {
    while (constant_read(scanner, depth + 1)) {
        if (accept(scanner, closer))
            return true;
        accept(scanner, ',');
        buffer_add_string(&scanner->value, separator);
    }
    return false;
}

// `fileparts(mfilename('fullpath'))`, after its first word.
static bool own_folder_read(Scanner *scanner) {
    Slice call = SLICE("(mfilename('fullpath'))");
    for (size_t i = 0; i < call.size; i++)
        if (!accept(scanner, call.data[i]) && !(call.data[i] == '\'' && accept(scanner, '"')))
            return false;
    buffer_add_char(&scanner->value, '.');
    return true;
}

static bool call_read(Scanner *scanner, Slice name, unsigned depth) {
    bool is_pwd = slice_equal(name, SLICE("pwd"));
    if (is_pwd || slice_equal(name, SLICE("filesep"))) {
        buffer_add_char(&scanner->value, is_pwd ? '.' : '/');
        return !accept(scanner, '(') || accept(scanner, ')');
    }
    if (slice_equal(name, SLICE("fullfile")))
        return accept(scanner, '(') && constants_join(scanner, "/", ')', depth);
    if (slice_equal(name, SLICE("strcat")))
        return accept(scanner, '(') && constants_join(scanner, "", ')', depth);
    return slice_equal(name, SLICE("fileparts")) && own_folder_read(scanner);
}

static bool constant_read(Scanner *scanner, unsigned depth) {
    if (depth > MAX_NESTING)
        return false;
    if (accept(scanner, '['))
        return constants_join(scanner, "", ']', depth);
    if (is_one_of(peek(scanner), "'\""))
        return string_read(scanner);
    return call_read(scanner, word_read(scanner), depth);
}

// Makes the value a whole constant, or reads nothing.
static bool constant_try(Scanner *scanner) {
    const char *start = scanner->at;
    scanner->value.size = 0;
    if (constant_read(scanner, 0))
        return true;
    scanner->at = start;
    return false;
}

// ---- Statements

static bool accept_genpath(Scanner *scanner) {
    skip_blanks(scanner);
    const char *start = scanner->at;
    if (slice_equal(word_read(scanner), SLICE("genpath")) && accept(scanner, '('))
        return true;
    scanner->at = start;
    return false;
}

// Passes a computed argument, up to the comma or bracket that ends it.
static void argument_skip(Scanner *scanner) {
    unsigned depth = 0;
    for (char c; (c = peek(scanner)) != '\n' && (depth || !is_one_of(c, ",)]}")); scanner->at++)
        depth += is_one_of(c, "([{") - is_one_of(c, ")]}");
}

static void addpath_scan(Scanner *scanner) {
    if (!accept(scanner, '(')) {
        while (argument_read(scanner))
            folders_add(scanner, REFERENCE_FOLDER, buffer_slice(&scanner->value));
        return;
    }
    do {
        bool is_tree = accept_genpath(scanner);
        if (constant_try(scanner))
            folders_add(scanner, is_tree ? REFERENCE_TREE : REFERENCE_FOLDER,
                        buffer_slice(&scanner->value));
        argument_skip(scanner);
        if (is_tree)
            accept(scanner, ')');
    } while (accept(scanner, ','));
}

static void file_add(Scanner *scanner) {
    reference_add(scanner, REFERENCE_FILE, buffer_slice(&scanner->value));
}

// `load ../x`, with no brackets.
static void command_scan(Scanner *scanner) {
    while (argument_read(scanner))
        file_add(scanner);
}

// `datafile = ../x`. What is not a bare path is left to be read as any other text.
static void option_scan(Scanner *scanner) {
    if (!accept(scanner, '='))
        return;
    const char *start = scanner->at;
    if (argument_read(scanner) && peek(scanner) != '(')
        file_add(scanner);
    else
        scanner->at = start;
}

// `long_name = 'debt/GDP'` and equation tags.
static void label_skip(Scanner *scanner) {
    if (accept(scanner, '='))
        constant_try(scanner);
}

static bool word_is_label(const Scanner *scanner, Slice word) {
    bool opens_tag = word.data > scanner->start && word.data[-1] == '[';
    return slice_equal(word, SLICE("long_name")) || (opens_tag && slice_equal(word, SLICE("name")));
}

static void word_scan(Scanner *scanner) {
    Slice word = word_read(scanner);
    if (slice_equal(word, SLICE("addpath")) ||
        (slice_equal(word, SLICE("path")) && peek(scanner) == '(')) {
        addpath_scan(scanner);
    } else if (slice_equal(word, SLICE("load")) || slice_equal(word, SLICE("run"))) {
        command_scan(scanner);
    } else if (slice_equal(word, SLICE("fullfile")) || slice_equal(word, SLICE("strcat"))) {
        scanner->at = word.data;
        if (constant_try(scanner))
            file_add(scanner);
        else
            scanner->at += word.size;
    } else if (slice_ends_with(word, SLICE("file")) || slice_ends_with(word, SLICE("filename"))) {
        option_scan(scanner);
    } else if (word_is_label(scanner, word)) {
        label_skip(scanner);
    }
}

static bool at_transpose(const Scanner *scanner) {
    return *scanner->at == '\'' && scanner->at > scanner->start &&
           (is_word_char(scanner->at[-1]) || is_one_of(scanner->at[-1], ")]}.'"));
}

static bool at_line_start(const Scanner *scanner) {
    const char *before = scanner->at;
    while (before > scanner->start && is_one_of(before[-1], " \t"))
        before--;
    return before == scanner->start || before[-1] == '\n';
}

// MATLAB's "%{" opens a block only on a line of its own.
static bool at_matlab_block(const Scanner *scanner) {
    Slice rest = rest_of(scanner), line;
    return slice_split(&rest, '\n', &line) && slice_equal(slice_trim(line), SLICE("%{")) &&
           at_line_start(scanner);
}

// A block that is never closed ends with its line: `delete tmp/*` opens none in MATLAB.
static void block_skip(Scanner *scanner, const char *closer) {
    const char *close = memmem(scanner->at + 2, rest_of(scanner).size - 2, closer, 2);
    if (close)
        scanner->at = close + 2;
    else
        skip_to_line_end(scanner);
}

// A line marker is one too: the source that it names is no companion.
static bool comment_skip(Scanner *scanner) {
    char c = *scanner->at, next = rest_of(scanner).size > 1 ? scanner->at[1] : '\n';
    if (c == '/' && next == '*')
        block_skip(scanner, "*/");
    else if (c == '%' && next == '{' && at_matlab_block(scanner))
        block_skip(scanner, "%}");
    else if (c == '%' || (c == '/' && next == '/') || (c == '#' && at_line_start(scanner)) ||
             (c == '@' && slice_starts_with(rest_of(scanner), SLICE("@#line "))))
        skip_to_line_end(scanner);
    else
        return false;
    return true;
}

// Reads on to the end of the line, which a comment or a continuation may put further down.
static void line_scan(Scanner *scanner) {
    for (char c; (c = peek(scanner)) != '\n';) {
        if (is_word_char(c))
            word_scan(scanner);
        else if ((c == '\'' || c == '"' || c == '[') && !at_transpose(scanner) &&
                 constant_try(scanner))
            file_add(scanner);
        else if (!comment_skip(scanner))
            scanner->at++;
    }
}

// ---- Skipping the lines that name nothing

typedef char Lanes __attribute__((vector_size(16)));
enum { LOOKAHEAD = 3 };

static Lanes lanes_load(const char *at) {
    Lanes lanes;
    memcpy(&lanes, at, sizeof lanes);
    return lanes;
}

// Not zero where one of ' " /* %{ load file path "run " may start.
static Lanes lanes_of_interest(const char *at) {
    Lanes a = lanes_load(at), b = lanes_load(at + 1), d = lanes_load(at + LOOKAHEAD);
    return (Lanes)((a == '\'') | (a == '"') | ((a == '/') & (b == '*')) |
                   ((a == '%') & (b == '{')) | ((a == 'l') & (b == 'o') & (d == 'd')) |
                   ((a == 'f') & (b == 'i') & (d == 'e')) | ((a == 'p') & (b == 'a') & (d == 'h')) |
                   ((a == 'r') & (b == 'u') & (d == ' ')));
}

// The last few bytes are always of interest, since a vector does not fit there.
static const char *interest_find(const char *at, const char *end) {
    for (; (size_t)(end - at) >= sizeof(Lanes) + LOOKAHEAD; at += sizeof(Lanes)) {
        Lanes found = lanes_of_interest(at);
        uint64_t halves[2];
        memcpy(halves, &found, sizeof halves);
        if (halves[0] | halves[1]) {
            size_t lane = 0;
            while (!found[lane])
                lane++;
            return at + lane;
        }
    }
    return at;
}

void references_scan(Slice text, Buffer *references) {
    Scanner scanner = {text.data, text.data, text.data + text.size, .references = references};
    while (scanner.at < scanner.end) {
        const char *found = interest_find(scanner.at, scanner.end);
        const char *newline = memrchr(scanner.at, '\n', (size_t)(found - scanner.at));
        if (newline)
            scanner.at = newline + 1;
        line_scan(&scanner);
        scanner.at += scanner.at < scanner.end;
    }
    buffer_free(&scanner.value);
    map_free(&scanner.seen);
    arena_free(&scanner.keys);
}
