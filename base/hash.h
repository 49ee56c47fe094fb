// Content hashes: XXH3, compiled in from the system's header so that nothing is loaded at start.
#pragma once

#include <stdint.h>

#include "base/text.h"

typedef struct {
    uint64_t high, low;
} Hash; // zeroed, it stands for "none"

typedef struct {
    char digits[33];
} HashText;

static inline bool hash_equal(Hash a, Hash b) {
    return a.high == b.high && a.low == b.low;
}

static inline bool hash_is_none(Hash hash) {
    return !hash.high && !hash.low;
}

Hash hash_of(Slice bytes);
// A hash of the pair, in that order.
Hash hash_extend(Hash hash, Slice bytes);
Hash hash_extend_strings(Hash hash, const Strings *strings);
// Hashes what is left to read of `fd`, of any size. Returns 0 or an errno value.
int hash_stream(int fd, Hash *hash);
// 64 bits, for tables.
uint64_t hash_key(Slice bytes);

HashText hash_text(Hash hash);
bool hash_parse(Slice digits, Hash *hash);
