// Arithmetic on reals and on exact integers. Operands must be numbers, unless a comment says not.
#pragma once

#include "expander/values/operators.h"

// OP_ADD to OP_POWER.
Value numbers_apply(Runtime *rt, Operator op, Value left, Value right);
Value numbers_mod(Runtime *rt, Value dividend, Value divisor);
// The same as fmod.
double real_remainder(double a, double b);
Value number_negate(Runtime *rt, Value number);
// A real with no fraction, as the dialect holds a whole number.
Value number_from_whole(Runtime *rt, double whole);

bool number_is_whole(Value value);
// Of any value: fails unless it is a whole number that fits. `role` names it in the message.
bool number_to_whole(Runtime *rt, Value value, const char *role, int64_t *whole);
