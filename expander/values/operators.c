// Chooses an operation by its operands' kinds, and has those on strings and containers.
#include "expander/values/operators.h"

#include "expander/values/arithmetic.h"
#include "expander/values/compare.h"
#include "expander/values/dictionary.h"

const char *operator_symbol(Operator op) {
    static const char *const SYMBOLS[] = {"",   "||", "&&", "==", "!=", "<", "<=", ">", ">=",
                                          "in", ":",  "|",  "&",  "+",  "-", "*",  "/", "^"};
    return SYMBOLS[op];
}

static Value operator_refuse(Runtime *rt, Operator op, Value left, Value right) {
    bool mixes_text = op == OP_ADD && ((left.kind == VALUE_STRING && value_is_number(right)) ||
                                       (right.kind == VALUE_STRING && value_is_number(left)));
    bool is_chained = operator_orders(op) && left.kind == VALUE_BOOLEAN;
    return value_fail(rt, "'%s' does not work on %s and %s%s", operator_symbol(op),
                      value_kind_name(left), value_kind_name(right),
                      mixes_text   ? "; (string) turns a number into text"
                      : is_chained ? "; for a < b < c, write a < b && b < c"
                                   : "");
}

static double strings_compare(Slice a, Slice b) {
    int order = memcmp(a.data, b.data, a.size < b.size ? a.size : b.size);
    return order ? order : (a.size > b.size) - (a.size < b.size);
}

static Value answer(const Runtime *rt, bool truth) {
    return rt->trouble ? NO_VALUE : value_boolean(truth);
}

static Value strings_apply(Runtime *rt, Operator op, Value left, Value right) {
    Slice a = value_text(left), b = value_text(right);
    if (op == OP_ADD) {
        Value joined = value_retain(left);
        return value_finish(rt, joined, value_join(rt, &joined, right));
    }
    if (!runtime_work(rt, b.size / BYTES_PER_STEP))
        return NO_VALUE;
    if (op == OP_IN)
        return value_boolean(memmem(b.data, b.size, a.data, a.size));
    return operator_orders(op) ? value_boolean(operator_accepts_order(op, strings_compare(a, b)))
                               : operator_refuse(rt, op, left, right);
}

// Adds to `result` those of `items` that are, or are not, in `*other`, which may be `result`.
static bool list_select(Runtime *rt, Value *result, Value items, const Value *other, bool inside) {
    for (size_t i = 0; i < items.count; i++) {
        Value item = value_item(items, i);
        bool found = value_find(rt, *other, item) != NOT_FOUND;
        if (rt->trouble || (found == inside && !value_push(rt, result, value_retain(item))))
            return false;
    }
    return true;
}

static size_t flat_count(Value item) {
    return item.kind == VALUE_TUPLE ? item.count : 1;
}

static bool tuple_add_flat(Runtime *rt, Value *tuple, Value item) {
    return value_extend(rt, tuple, item.kind == VALUE_TUPLE ? value_items(item) : &item,
                        flat_count(item));
}

static Value tuple_of_pair(Runtime *rt, Value a, Value b) {
    Value tuple = value_empty(VALUE_TUPLE);
    bool made = value_reserve(rt, &tuple, flat_count(a) + flat_count(b)) &&
                tuple_add_flat(rt, &tuple, a) && tuple_add_flat(rt, &tuple, b);
    return value_finish(rt, tuple, made);
}

static Value list_product(Runtime *rt, Value left, Value right) {
    Value product = value_empty(VALUE_LIST);
    bool made = value_reserve(rt, &product, (size_t)left.count * right.count);
    for (size_t i = 0; made && right.count && i < left.count; i++)
        for (size_t j = 0; made && j < right.count; j++)
            made = value_push(rt, &product,
                              tuple_of_pair(rt, value_item(left, i), value_item(right, j)));
    return value_finish(rt, product, made);
}

static Value list_power(Runtime *rt, Value list, Value exponent) {
    int64_t times;
    if (!number_to_whole(rt, exponent, "the power of a list", &times))
        return NO_VALUE;
    double size = list.count;
    for (int64_t i = 1; list.count > 1 && i < times; i++)
        if ((size *= list.count) > (double)rt->limits.elements) {
            runtime_exceed(rt, rt->limits.elements, "elements in one value", "--max-elements");
            return NO_VALUE;
        }
    Value power = value_retain(list);
    for (int64_t i = 1; power.count && i < times; i++) {
        Value next = list_product(rt, power, list);
        value_release(rt, power);
        power = next;
    }
    return power;
}

// Most short lists lose few of their items, and room for all spares growing the result in steps.
static bool list_subtract(Runtime *rt, Value *result, Value left, Value right) {
    enum { SHORT_LIST = 64 };
    return value_reserve(rt, result, left.count <= SHORT_LIST ? left.count : 0) &&
           list_select(rt, result, left, &right, false);
}

static Value lists_apply(Runtime *rt, Operator op, Value left, Value right) {
    if (op == OP_MULTIPLY)
        return list_product(rt, left, right);
    Value result = op == OP_ADD || op == OP_UNION ? value_retain(left) : value_empty(VALUE_LIST);
    bool made;
    if (op == OP_ADD)
        made = value_join(rt, &result, right);
    else if (op == OP_UNION)
        made = list_select(rt, &result, right, &result, false);
    else if (op == OP_SUBTRACT)
        made = list_subtract(rt, &result, left, right);
    else if (op == OP_INTERSECTION)
        made = list_select(rt, &result, right, &left, true);
    else
        return operator_refuse(rt, op, left, right);
    return value_finish(rt, result, made);
}

Value operator_apply(Runtime *rt, Operator op, Value left, Value right) {
    if (op == OP_EQUAL || op == OP_UNEQUAL)
        return answer(rt, values_equal(rt, left, right) == (op == OP_EQUAL));
    if (value_is_number(left) && value_is_number(right) && op >= OP_ADD)
        return numbers_apply(rt, op, left, right);
    if (value_is_number(left) && value_is_number(right) && operator_orders(op))
        return value_boolean(operator_accepts_order(op, numbers_compare(left, right)));
    if (left.kind == VALUE_STRING && right.kind == VALUE_STRING)
        return strings_apply(rt, op, left, right);
    if (op == OP_IN && (value_is_sequence(right) || right.kind == VALUE_DICTIONARY))
        return answer(rt, value_find(rt, right, left) != NOT_FOUND);
    if (left.kind == VALUE_LIST && right.kind == VALUE_LIST)
        return lists_apply(rt, op, left, right);
    if (op == OP_POWER && left.kind == VALUE_LIST && value_is_number(right))
        return list_power(rt, left, right);
    if (op == OP_ADD && left.kind == VALUE_DICTIONARY && right.kind == VALUE_DICTIONARY)
        return dictionaries_merge(rt, left, right);
    if (op == OP_SUBTRACT && left.kind == VALUE_DICTIONARY && value_is_sequence(right))
        return dictionary_without(rt, left, right);
    return operator_refuse(rt, op, left, right);
}
