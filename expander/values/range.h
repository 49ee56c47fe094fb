// Ranges of numbers, which a loop can run through without making a list.
#pragma once

#include "expander/values/value.h"

typedef struct {
    Value next, step; // both reals or both integers
    size_t count;     // how many are left
    bool misses_end;  // by rounding alone
} Range;

// Fails when a bound is no number, or the range is longer than a list may be.
bool range_make(Runtime *rt, Value start, Value step, Value end, Range *range);
Value range_to_list(Runtime *rt, Range range);

static inline Value range_take(Range *range) {
    Value item = range->next;
    if (--range->count == 0)
        return item;
    if (item.kind == VALUE_REAL)
        range->next.real += range->step.real;
    else
        range->next.integer += range->step.integer;
    return item;
}
