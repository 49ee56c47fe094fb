// A range of reals adds its step again and again, rounding each time, as Dynare's does.
#include "expander/values/range.h"

#include <math.h>

// A range that overshoots its end by less than this share of a step was meant to reach it.
#define NEAR_MISS 1e-7

static bool range_limit(Runtime *rt, double count) {
    return count <= (double)rt->limits.elements ||
           runtime_exceed(rt, rt->limits.elements, "elements in one value", "--max-elements");
}

static bool range_count_integers(Runtime *rt, int64_t start, int64_t step, int64_t end,
                                 Range *range) {
    if (step == 0 || (step > 0 ? start > end : start < end))
        return true;
    uint64_t distance =
        step > 0 ? (uint64_t)end - (uint64_t)start : (uint64_t)start - (uint64_t)end;
    uint64_t steps = distance / (step > 0 ? (uint64_t)step : -(uint64_t)step);
    range->count = steps + (steps < UINT64_MAX);
    return range_limit(rt, (double)range->count);
}

static bool is_small_whole(double real) {
    return fabs(real) < 0x1p52 && (double)(int64_t)real == real;
}

static bool range_count_reals(Runtime *rt, double start, double step, double end, Range *range) {
    if (is_small_whole(start) && is_small_whole(step) && is_small_whole(end))
        return range_count_integers(rt, (int64_t)start, (int64_t)step, (int64_t)end, range);
    if ((end - start) / step > 1 && step != 0 && !range_limit(rt, (end - start) / step - 1))
        return false;
    double at = start;
    while (step > 0 ? at <= end : step < 0 && at >= end) {
        if (!range_limit(rt, (double)++range->count) || !runtime_work(rt, 1))
            return false;
        at += step;
    }
    range->misses_end = fabs(at - end) < NEAR_MISS * fabs(step) && isfinite(step) && range->count;
    return true;
}

bool range_make(Runtime *rt, Value start, Value step, Value end, Range *range) {
    const Value *parts[] = {&start, &step, &end};
    bool is_real = false;
    *range = (Range){0};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        bool is_count = parts[i]->kind == VALUE_BOOLEAN && rt->dialect.booleans_count;
        if (!value_is_number(*parts[i]) && !is_count)
            return runtime_fail(rt, "a range is made of numbers, not of %s",
                                value_kind_name(*parts[i]));
        is_real |= parts[i]->kind == VALUE_REAL;
    }
    range->next = is_real ? value_real(value_to_real(start)) : value_integer(start.integer);
    range->step = is_real ? value_real(value_to_real(step)) : value_integer(step.integer);
    if (is_real)
        return range_count_reals(rt, range->next.real, range->step.real, value_to_real(end), range);
    return range_count_integers(rt, start.integer, step.integer, end.integer, range);
}

Value range_to_list(Runtime *rt, Range range) {
    Value list = value_empty(VALUE_LIST);
    bool made = value_reserve(rt, &list, range.count);
    while (made && range.count)
        made = value_push(rt, &list, range_take(&range));
    return value_finish(rt, list, made);
}
