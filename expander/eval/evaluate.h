// Expressions. Each of these gives a value for the caller to release, or fails.
#pragma once

#include <math.h>

#include "expander/eval/symbols.h"
#include "expander/syntax/formula.h"
#include "expander/values/range.h"

// formula.c

// NaN when the short cut leads nowhere.
double formula_evaluate(Machine *m, const Formula *formula);

// evaluate.c

Value evaluate_node(Machine *m, const Expr *expr);

static inline Value evaluate(Machine *m, const Expr *expr) {
    if (expr->kind == EXPR_CONSTANT)
        return expr->constant;
    if (expr->kind == EXPR_NAME) {
        Value value = symbol_peek(m, symbol_at(m, expr->name));
        if (value.kind)
            return value_retain(value);
    } else if (expr->formula) {
        // An inf or a nan is left to the tree, which knows whether it was meant.
        double real = formula_evaluate(m, expr->formula);
        if (isfinite(real))
            return expr->formula->is_test ? value_boolean(real != 0) : value_real(real);
    }
    return evaluate_node(m, expr);
}

static inline bool evaluate_condition(Machine *m, const Expr *expr, bool *holds) {
    double real = expr->formula ? formula_evaluate(m, expr->formula) : NAN;
    if (isfinite(real)) {
        *holds = real != 0;
        return true;
    }
    Value value = expr->formula ? evaluate_node(m, expr) : evaluate(m, expr);
    bool is_read =
        value.kind && (value_holds(&m->rt, value, holds) || machine_blame(m, expr->span));
    value_release(&m->rt, value);
    return is_read;
}

// Pushes the values of `first` and its siblings on the machine's stack, with splices spread out.
bool evaluate_arguments(Machine *m, const Expr *first);
// `role` names the value in the message, should it be no string.
Value evaluate_string(Machine *m, const Expr *expr, const char *role);
// The value or the function of a fragment. NULL passes a failure on.
Value evaluate_fragment(Machine *m, File *fragment);
bool evaluate_range(Machine *m, const Expr *expr, Range *range);
// Like range_make, with a warning when the range misses its end.
bool machine_range(Machine *m, const Value bounds[3], Span span, Range *range);

// call.c

// An EXPR_CALL or an EXPR_APPLY.
Value evaluate_call(Machine *m, const Expr *call);
// The value that a call calls, which is NO_VALUE when a name is unbound, and its first argument.
bool evaluate_callee(Machine *m, const Expr *call, Value *callee, const Expr **arguments);
// A function of one clause, or a macro, from the running file.
Value routine_value(Machine *m, const Stmt *stmt);
Slice routine_name(const Routine *routine);
// Starts the frame of a call whose arguments lie on the stack from `base` on.
bool call_enter(Machine *m, Frame *frame, const Routine *routine, size_t base);
void call_leave(Machine *m, const Frame *frame);
// Binds the arguments of that frame to the plain parameters of a function or a macro.
bool parameters_bind(Machine *m, const Frame *frame, const Routine *routine);
bool parameters_accept(const Expr *parameters, size_t count);
bool parameters_refuse(Machine *m, const Routine *routine, size_t count);

// Whether an argument may name something that Dynare would find elsewhere.
static inline bool arguments_are_suspect(const Machine *m, const Expr *parameters,
                                         const Expr *argument) {
    uint32_t mask = m->local_mask | MASK_BINDS;
    for (const Expr *parameter = parameters->first; argument && parameter;
         parameter = parameter->next) {
        if (argument->mask & mask)
            return true;
        mask |= parameter->mask;
        argument = argument->next;
    }
    return false;
}

// builtin.c

Value evaluate_builtin(Machine *m, const Builtin *builtin, const Expr *expr);

// match.c

// Matches a frame's arguments, binding the patterns' names as locals. False on failure too.
bool patterns_match(Machine *m, const Expr *patterns, const Frame *frame);

// loop.c

Value evaluate_comprehension(Machine *m, const Expr *expr);

// binding.c

// What -D gives, on the command line or the options line.
typedef struct {
    Slice name;
    Value value;
    uint32_t mask; // of the names that it holds
    bool is_word;  // no expression, so it was taken as a string
} Given;

// `text` is NAME, NAME=EXPR or NAME(a, b)=EXPR. `span` is where to warn.
bool given_evaluate(Machine *m, Slice text, Span span, Given *given);
// Cuts NAME off the start of such a text.
bool given_name(Machine *m, Slice *text, Slice *name);
