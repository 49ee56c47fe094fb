// The argument of @#include and @#includepath where it is text: quoted or bare, with @{...} in it.
#include "expander/syntax/parser.h"

static bool is_quote(char c) {
    return c == '"' || c == '\'';
}

Slice textual_path_unquote(Slice text) {
    text = slice_trim(text);
    bool is_quoted =
        text.size >= 2 && is_quote(text.data[0]) && text.data[text.size - 1] == text.data[0];
    return is_quoted ? (Slice){text.data + 1, text.size - 2} : text;
}

// Whether " with NAME =" follows.
static bool bindings_follow(const char *at) {
    const char *word = blanks_skip(at);
    if (word == at || !slice_is_word(slice_between(word, skip_name(word)), "with"))
        return false;
    const char *name = blanks_skip(skip_name(word));
    return is_name_start(*name) && *blanks_skip(skip_name(name)) == '=';
}

static bool bare_path_ends(const char *at) {
    bool follows_blank = at[-1] == ' ' || at[-1] == '\t';
    if (*at == ' ' || *at == '\t')
        return !follows_blank && bindings_follow(at);
    return (at[0] == '/' && (at[1] == '/' || (at[1] == '*' && follows_blank))) ||
           (*at == '%' && follows_blank) || (*at == ';' && strchr("\n%/", *blanks_skip(at + 1)));
}

static void add_text(Parser *p, Parent *path, const char *start, const char *end) {
    Span span = {parser_offset(p, start), parser_offset(p, end)};
    if (start < end)
        parent_add(path, parser_string(p, slice_between(start, end), span));
}

Expr *parse_textual_path(Parser *p, const char *at) {
    at = blanks_skip(at);
    while (lexer_skip_continuation(p, at) != at)
        at = blanks_skip(lexer_skip_continuation(p, at));
    Parent path = parent_new(p, EXPR_TEMPLATE, parser_offset(p, at));
    const char *start = at, *quote = is_quote(*at) ? at++ : NULL;
    while (*at && *at != '\n' && (quote ? *at != *quote : !bare_path_ends(at))) {
        const char *continued = lexer_skip_continuation(p, at);
        if (continued == at && (at[0] != '@' || at[1] != '{')) {
            at++;
            continue;
        }
        add_text(p, &path, start, at);
        parent_add(&path, continued == at ? parse_interpolation(p, at)
                                          : parser_string(p, SLICE(" "), path.node->span));
        start = at = continued == at ? p->at : continued;
    }
    if (quote && *at++ != *quote)
        parser_error(p, (Span){path.node->span.start, path.node->span.start + 1},
                     "this string is never closed");
    add_text(p, &path, start, at);
    lexer_start(p, at);
    if (path.node->count == 0)
        parser_refuse_token(p, "a path");
    return parent_close(p, path);
}
