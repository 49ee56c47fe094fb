// Taking strings and containers apart. A string's units are bytes or characters, by the dialect.
#pragma once

#include "expander/values/value.h"

// target[a, b, ...]: each index is a number from 1 or a list of them, or else a dictionary's key.
Value value_index(Runtime *rt, Value target, const Value *indices, size_t count);

// Counts the work of passing over so many units, as the next two do.
static inline bool text_count_work(Runtime *rt, size_t units) {
    return runtime_work(rt, 1 + (rt->dialect.character_strings ? units / 8 : 0));
}

size_t text_length(const Runtime *rt, Slice text);
// What follows the first `count` units.
Slice text_skip(const Runtime *rt, Slice text, uint64_t count);

// A list of strings of one unit each.
Value string_to_units(Runtime *rt, Slice text);
