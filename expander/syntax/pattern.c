// What binds names: the variables of a loop, the parameters of a function, the patterns of a rule.
#include "expander/syntax/parser.h"

static Expr *parse_pattern(Parser *p);

bool expr_is_loop_names(const Expr *expr) {
    if (expr->kind != EXPR_TUPLE)
        return expr->kind == EXPR_NAME;
    for (const Expr *name = expr->first; name; name = name->next)
        if (name->kind != EXPR_NAME)
            return false;
    return true;
}

static Expr *parse_tuple_of(Parser *p, Expr *(*parse_item)(Parser *p)) {
    if (p->token.kind != '(')
        parser_refuse_token(p, "'('");
    return parse_items(p, parent_new(p, EXPR_TUPLE, p->token.span.start), ')', parse_item);
}

// Whether a tuple is only one item in parentheses.
static bool is_group(const Parser *p, const Expr *tuple) {
    if (tuple->count != 1 || tuple->first->kind == EXPR_SPLICE)
        return false;
    Slice after = source_slice(p->source, (Span){tuple->first->span.end, tuple->span.end});
    return !memchr(after.data, ',', after.size);
}

Expr *parse_loop_names(Parser *p) {
    if (p->token.kind != '(')
        return parse_name(p);
    Expr *names = parse_tuple_of(p, parse_loop_names);
    if (!expr_is_loop_names(names) && !is_group(p, names))
        parser_error(p, names->span, "a loop binds a name, or a flat tuple of names");
    bool unpacks = p->dialect->strict_unpacking && names->count && names->first->kind == EXPR_NAME;
    return is_group(p, names) && !unpacks ? names->first : names;
}

static Expr *parse_rest(Parser *p, Expr *(*parse_last)(Parser *p)) {
    Parent rest = parent_new(p, EXPR_SPLICE, p->token.span.start);
    lexer_advance(p);
    parent_add(&rest, parse_last(p));
    int next = p->token.kind == ',' ? lexer_look_ahead(p).kind : p->token.kind;
    if (next != ')' && next != ']')
        parser_error(p, parent_close(p, rest)->span, "only the last item may start with '...'");
    return parent_close(p, rest);
}

static Expr *parse_parameter(Parser *p) {
    return p->token.kind == TOKEN_ELLIPSIS ? parse_rest(p, parse_name) : parse_name(p);
}

Expr *parse_parameters(Parser *p) {
    return parse_tuple_of(p, parse_parameter);
}

static Expr *parse_name_pattern(Parser *p) {
    bool is_any = token_is_word(p, p->token, "_");
    Expr *name = parse_name(p);
    name->kind = is_any ? EXPR_ANY : EXPR_NAME;
    return name;
}

static Expr *parse_item_pattern(Parser *p) {
    return p->token.kind == TOKEN_ELLIPSIS ? parse_rest(p, parse_name_pattern) : parse_pattern(p);
}

Expr *parse_patterns(Parser *p) {
    return parse_tuple_of(p, parse_item_pattern);
}

static Expr *parse_operator_pattern(Parser *p) {
    Token sign = p->token;
    if (sign.op != OP_POWER && sign.op != OP_SUBTRACT && sign.op != OP_ADD)
        parser_refuse_token(p, "a pattern");
    lexer_advance(p);
    if (sign.op == OP_POWER) {
        Expr *pin = parse_name(p);
        pin->kind = EXPR_PIN;
        return pin;
    }
    if (p->token.kind != TOKEN_NUMBER)
        parser_refuse_token(p, "a number");
    Parent number = parent_new(p, sign.op == OP_ADD ? EXPR_PLUS : EXPR_NEGATE, sign.span.start);
    parent_add(&number, lexer_take_number(p));
    return parent_close(p, number);
}

static Expr *parse_pattern(Parser *p) {
    Expr *pattern;
    switch (p->token.kind) {
    case TOKEN_NAME:
        pattern = parse_boolean(p);
        return pattern ? pattern : parse_name_pattern(p);
    case TOKEN_NUMBER:
        return lexer_take_number(p);
    case TOKEN_STRING:
        return lexer_take_string(p);
    case '(':
        pattern = parse_patterns(p);
        return is_group(p, pattern) ? pattern->first : pattern;
    case '[':
        return parse_items(p, parent_new(p, EXPR_LIST, p->token.span.start), ']',
                           parse_item_pattern);
    case '{':
        return parse_dictionary(p, parse_pattern);
    default:
        return parse_operator_pattern(p);
    }
}
