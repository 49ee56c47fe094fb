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

static inline const Value *name_value(const Machine *m, const File *file, uint32_t name,
                                      bool in_body) {
    const Symbol *symbol = file->symbols[name];
    if (__builtin_expect(!(symbol->local.level | symbol->scoped.level), 1))
        return &symbol->global;
    return symbol_is_local(m, symbol) && !in_body ? &symbol->local.value
           : symbol_is_private(m, symbol)         ? &symbol->scoped.value
                                                  : &symbol->global;
}

static inline bool length_is_builtin(const File *file, const Expr *call) {
    const Symbol *length = file->symbols[call->name];
    return callee_is_global(length) && !length->global.kind;
}

static inline bool comparison_run(Operator op, double a, double b) {
    return op == OP_EQUAL     ? a == b
           : op == OP_UNEQUAL ? a != b
                              : operator_accepts_order(op, a == b ? 0 : a - b);
}

// The cases of one action, for each way to get its operand: a step is then a single jump.
#define CASES(action, effect)                                                                      \
    case OPCODE(action, OPERAND_CONSTANT):                                                         \
        operand = at->constant;                                                                    \
        effect;                                                                                    \
        break;                                                                                     \
    case OPCODE(action, OPERAND_PARAMETER):                                                        \
        operand = arguments[at->index];                                                            \
        effect;                                                                                    \
        break;                                                                                     \
    case OPCODE(action, OPERAND_COMPUTED):                                                         \
        operand = result;                                                                          \
        result = *--top;                                                                           \
        effect;                                                                                    \
        break;                                                                                     \
    case OPCODE(action, OPERAND_NAME):                                                             \
        if ((value = name_value(m, file, at->index, arguments))->kind != VALUE_REAL)               \
            return NAN;                                                                            \
        operand = value->real;                                                                     \
        effect;                                                                                    \
        break;                                                                                     \
    case OPCODE(action, OPERAND_LENGTH):                                                           \
        if ((value = name_value(m, file, at->index, arguments))->kind != VALUE_LIST ||             \
            !length_is_builtin(file, at->call))                                                    \
            return NAN;                                                                            \
        operand = value->count;                                                                    \
        effect;                                                                                    \
        break

// `arguments` is NULL unless the formula is a function's body. The analyser cannot see that the
// compiler emits a parameter only there, and a pop only after a push.
// NOLINTBEGIN(clang-analyzer-*)
static double formula_run(Machine *m, const Formula *formula, const File *file,
                          const double *arguments) {
    double stack[MOST_INSTRUCTIONS + 1], *top = stack, result = 0, operand;
    const Value *value;
    m->rt.fuel -= formula->count;
    for (const Instruction *at = formula->instructions;; at++) {
        switch (at->action) {
            CASES(OP_ADD, result += operand);
            CASES(OP_SUBTRACT, result -= operand);
            CASES(OP_MULTIPLY, result *= operand);
            CASES(OP_DIVIDE, result /= operand);
            CASES(OP_POWER, result = pow(result, operand));
            CASES(ACTION_LOAD, (*top++ = result, result = operand));
            CASES(ACTION_COMPARE, return comparison_run((Operator)at->detail, result, operand));
            CASES(ACTION_BUILTIN,
                  if (isnan(result = builtin_run(file, at->detail, result, operand))) return NAN);
        case OPCODE(ACTION_NEGATE, OPERAND_NONE):
            result = -result;
            break;
        case OPCODE(ACTION_CALL, OPERAND_NONE):
            *top = result;
            top -= at->call->count - 1;
            if (isnan(result = call_run(m, file, at->call, top, arguments)))
                return NAN;
            break;
        case OPCODE(ACTION_END, OPERAND_NONE):
            return result;
        default:
            __builtin_unreachable();
        }
    }
}
// NOLINTEND(clang-analyzer-*)

double formula_evaluate(Machine *m, const Formula *formula) {
    return formula_run(m, formula, m->file, NULL);
}
