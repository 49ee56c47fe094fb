// What the parsers of both dialects share. Only checker/ includes this.
//
// A syntax error does not unwind. It mutes the rest of its statement, and since no expression takes
// a ';' or an `end`, every loop stops there by itself; parser_finish then skips to the next one.
#pragma once

#include "checker/functions.h"
#include "checker/lexer.h"
#include "checker/outline.h"
#include "expander/stack.h"

// Where an expression stands.
typedef enum {
    SITE_PARAMETER,
    SITE_EQUATION,
    SITE_LAG, // Dynare's x(HERE)
    SITE_INITVAL,
    SITE_GUESS,
    SITE_STEADY,
    SITE_PATH,
    SITE_SETTING, // a bound, a reveal time, or the value of an option
} Site;

// How tightly an operator binds.
typedef enum {
    LEVEL_NONE,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_NOT,
    LEVEL_EQUALITY,
    LEVEL_COMPARISON,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_SIGN,
    LEVEL_POWER,
} Level;

typedef struct Parser Parser;

// What an expression is in one dialect.
typedef struct {
    unsigned char levels[TOKEN_KINDS]; // of the binary operators
    Number (*name)(Parser *parser);    // parses an operand that starts with a name
} Grammar;

// The first member of each dialect's own state.
struct Parser {
    Lexer lexer;
    const Grammar *grammar;
    Outline *outline;
    Report report;
    Site site;
    uint64_t depth_left;
    StackGuard stack;
    double time;     // the value of t in a shock path
    bool in_block;   // so `end` stops the skipping of a statement
    bool incidental; // nothing here bears on the values of parameters or shocks
    bool failed;     // this statement has a syntax error
    bool garbled;    // some statement had one, so nothing can be said of the whole model
    bool vanishing;  // a zero was an operand, so Dynare may drop names before it checks them
};

// A row of a dialect's table of statements. `parse` starts after the keyword.
struct Statement {
    const char *keyword;
    void (*parse)(Parser *parser, const Token *keyword);
    unsigned detail; // for `parse` to read
};

#define UNKNOWN ((Number){0})
#define KNOWN(value) ((Number){(value), true})

Parser parser_new(Outline *outline, const Grammar *grammar, Report report);

static inline bool parser_at(const Parser *parser, int kind) {
    return parser->lexer.token.kind == kind;
}

static inline bool parser_accept(Parser *parser, int kind) {
    if (!parser_at(parser, kind))
        return false;
    lexer_advance(&parser->lexer);
    return true;
}

static inline Token parser_take(Parser *parser) {
    Token token = parser->lexer.token;
    lexer_advance(&parser->lexer);
    return token;
}

// Adds to one of the outline's arrays, which a model can make large.
#define parser_keep(parser, array, ...)                                                            \
    do {                                                                                           \
        if (array_try_reserve(array))                                                              \
            (array)->items[(array)->count++] = (__VA_ARGS__);                                      \
        else                                                                                       \
            (parser)->lexer.full = true;                                                           \
    } while (0)

bool parser_at_word(const Parser *parser, const char *word);
bool parser_accept_word(Parser *parser, const char *word);
// From `start` to the end of the last token taken.
Slice parser_span(const Parser *parser, const char *start);
// The symbol of a name that is not one token. NULL when there is no room for it.
Symbol *parser_intern(Parser *parser, Slice name);
// The row for the present token, if it is a keyword.
const Statement *parser_find_statement(Parser *parser, const Statement *table, size_t count);

// Each returns NULL when the finding is not wanted.
Finding *parser_report(Parser *parser, Severity severity, Slice span, const char *format, ...)
    PRINTF_LIKE(4, 5);
#define parser_error(parser, ...) parser_report(parser, SEVERITY_ERROR, __VA_ARGS__)
#define parser_warn(parser, ...) parser_report(parser, SEVERITY_WARNING, __VA_ARGS__)
// Reports a name that is not declared, with the nearest one of `kinds`, or the nearest function.
Finding *parser_unknown(Parser *parser, Severity severity, const Token *name, unsigned kinds);
// Whether the name is of one of `kinds`. If not, it says so, and ends the message with `rule`.
bool parser_require(Parser *parser, const Token *name, unsigned kinds, const char *rule);
void parser_redeclared(Parser *parser, Severity severity, const Token *name);

// Syntax errors.
void parser_fail(Parser *parser, Slice span, const char *format, ...) PRINTF_LIKE(3, 4);
void parser_expected(Parser *parser, const char *what);
bool parser_expect(Parser *parser, char kind);
bool parser_expect_name(Parser *parser, Token *name);
// Takes the bracket that closes the one at `opener`.
void parser_close(Parser *parser, const char *opener);
// Takes the ';' of a statement, or skips to it after an error.
void parser_finish(Parser *parser);
// False, after an error, when the nesting is too deep. Else parser_leave must follow.
bool parser_enter(Parser *parser);
void parser_leave(Parser *parser);

// Parses a block's statements with `step`, and its `end;`. `interrupts` tells a statement that
// belongs outside the block, and so shows that the `end;` is missing.
void parser_block(Parser *parser, const Token *keyword, void (*step)(Parser *parser),
                  bool (*interrupts)(Parser *parser));
// After a parameter's name and its '='. Parses the value, and gives it to the parameter.
void parser_assign(Parser *parser, Symbol *parameter);
// Reports, at `model`, a number of equations that is not the number of endogenous variables.
void parser_miscounted(Parser *parser, Slice model, size_t equations, size_t variables);
size_t parser_count_variables(const Parser *parser);

// expression.c

Number expression_parse(Parser *parser, Site site);
// An expression within brackets or a call.
Number expression_nested(Parser *parser);
// `a = b` or a bare expression.
void expression_equation(Parser *parser);
// At the '(' of a call: parses the arguments, and checks their number.
Number expression_call(Parser *parser, const Token *name, const Function *function);
// Likewise for a function of unknown value. Returns the number of arguments.
size_t expression_arguments(Parser *parser);
