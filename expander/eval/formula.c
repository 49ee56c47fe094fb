// Runs formulas. That changes nothing but the count of steps, so it can give up at any point, which
// it does by returning NaN.
#include "expander/syntax/formula.h"

#include <math.h>

#include "expander/eval/evaluate.h"

static double formula_run(Machine *m, const Formula *formula, const File *file,
                          const double *arguments);

// Not where Dynare's rules for arguments could make a difference.
static double function_run(Machine *m, const Routine *routine, const Expr *call,
                           const double *arguments) {
    const Expr *parameters = routine->stmt->names;
    if (!parameters->formula || parameters->count != call->count ||
        m->calls >= m->rt.limits.depth || arguments_are_suspect(m, parameters, call->first))
        return NAN;
    return formula_run(m, parameters->formula, routine->file, arguments);
}

// Whether the global binding is the one that a call by this name finds.
static inline bool callee_is_global(const Symbol *symbol) {
    return !symbol->local.level && !symbol->scoped.level && symbol->is_settled;
}

static inline double call_run(Machine *m, const File *file, const Expr *call,
                              const double *arguments, bool in_body) {
    const Symbol *symbol = file->symbols[call->name];
    const Builtin *builtin = file->source->names[call->name].builtin;
    if (!callee_is_global(symbol))
        return NAN;
    if (!symbol->global.kind && builtin)
        return builtin->math(arguments[0]);
    if (symbol->global.kind != VALUE_FUNCTION || symbol->global.count != 1 || in_body)
        return NAN;
    return function_run(m, value_item(symbol->global, 0).routine, call, arguments);
}

static inline double builtin_run(const File *file, uint32_t name, double a, double b) {
    const Symbol *symbol = file->symbols[name];
    return callee_is_global(symbol) && !symbol->global.kind
               ? file->source->names[name].builtin->math_of_two(a, b)
               : NAN;
}

// The number that a name holds, or the length of its list.
static inline bool name_read(const Machine *m, const File *file, const Instruction *at,
                             bool in_body, double *operand) {
    const Symbol *symbol = file->symbols[at->index];
    const Value *value = symbol_is_local(m, symbol) && !in_body ? &symbol->local.value
                         : symbol_is_private(m, symbol)         ? &symbol->scoped.value
                                                                : &symbol->global;
    if (at->operand == OPERAND_NAME) {
        *operand = value->real;
        return value->kind == VALUE_REAL;
    }
    const Symbol *length = file->symbols[at->call->name];
    *operand = value->count;
    return value->kind == VALUE_LIST && callee_is_global(length) && !length->global.kind;
}

static inline bool comparison_run(Operator op, double a, double b) {
    return op == OP_EQUAL     ? a == b
           : op == OP_UNEQUAL ? a != b
                              : operator_accepts_order(op, a == b ? 0 : a - b);
}

// `arguments` is NULL unless the formula is a function's body.
static double formula_run(Machine *m, const Formula *formula, const File *file,
                          const double *arguments) {
    double stack[MOST_INSTRUCTIONS + 1], *top = stack, result = 0;
    m->rt.fuel -= formula->count;
    for (const Instruction *at = formula->instructions;; at++) {
        double operand = at->constant;
        if (at->operand >= OPERAND_NAME) {
            if (!name_read(m, file, at, arguments, &operand))
                return NAN;
        } else if (at->operand == OPERAND_PARAMETER && arguments) {
            operand = arguments[at->index];
        } else if (at->operand == OPERAND_COMPUTED && top > stack) {
            operand = result;
            result = *--top;
        }
        switch (at->action) {
        case OP_ADD:
            result += operand;
            break;
        case OP_SUBTRACT:
            result -= operand;
            break;
        case OP_MULTIPLY:
            result *= operand;
            break;
        case OP_DIVIDE:
            result /= operand;
            break;
        case OP_POWER:
            result = pow(result, operand);
            break;
        case ACTION_LOAD:
            *top++ = result;
            result = operand;
            break;
        case ACTION_NEGATE:
            result = -result;
            break;
        case ACTION_CALL:
            *top = result;
            top -= at->call->count - 1;
            result = call_run(m, file, at->call, top, arguments);
            if (isnan(result))
                return NAN;
            break;
        case ACTION_BUILTIN:
            result = builtin_run(file, at->callee, result, operand);
            if (isnan(result))
                return NAN;
            break;
        case ACTION_END:
            return result;
        default:
            return comparison_run((Operator)at->action, result, operand);
        }
    }
}

double formula_evaluate(Machine *m, const Formula *formula) {
    return formula_run(m, formula, m->file, NULL);
}
