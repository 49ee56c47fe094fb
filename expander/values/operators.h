// What the operators do to values.
#pragma once

#include "expander/values/value.h"

// In order of precedence, from low to high.
typedef enum __attribute__((packed)) {
    OP_NONE,
    OP_OR,
    OP_AND,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    OP_IN,
    OP_RANGE,
    OP_UNION,
    OP_INTERSECTION,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
} Operator;

const char *operator_symbol(Operator op);

static inline bool operator_orders(Operator op) {
    return op >= OP_LESS && op <= OP_GREATER_EQUAL;
}

// Of such an operator. `order` is below 0, 0, above 0 or NaN.
static inline bool operator_accepts_order(Operator op, double order) {
    return op == OP_LESS         ? order < 0
           : op == OP_LESS_EQUAL ? order <= 0
           : op == OP_GREATER    ? order > 0
                                 : order >= 0;
}

// Any operator but OP_OR, OP_AND and OP_RANGE.
Value operator_apply(Runtime *rt, Operator op, Value left, Value right);

// Reads a boolean or a number as a condition.
static inline bool value_holds(Runtime *rt, Value value, bool *holds) {
    if (value.kind > VALUE_REAL)
        return runtime_fail(rt, "a condition must be a boolean or a number, not %s",
                            value_kind_name(value));
    *holds = value.kind == VALUE_REAL ? value.real != 0 : value.integer != 0;
    return true;
}
