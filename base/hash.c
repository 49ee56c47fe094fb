#include "base/hash.h"

#include <errno.h>
#include <unistd.h>

#ifndef __clang_analyzer__ // which would go on to analyse xxHash
#define XXH_INLINE_ALL
#endif
#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

static const char HEX[] = "0123456789abcdef";

static Hash hash_from(XXH128_hash_t hash) {
    return (Hash){hash.high64, hash.low64};
}

Hash hash_of(Slice bytes) {
    return hash_from(XXH3_128bits(bytes.data, bytes.size));
}

Hash hash_extend(Hash hash, Slice bytes) {
    Hash pair[] = {hash, hash_of(bytes)};
    return hash_of(SLICE_OVER(pair));
}

Hash hash_extend_strings(Hash hash, const Strings *strings) {
    array_each (string, strings)
        hash = hash_extend(hash, slice_of(*string));
    return hash;
}

int hash_stream(int fd, Hash *hash) {
    XXH3_state_t state;
    XXH3_INITSTATE(&state);
    XXH3_128bits_reset(&state);
    char block[1 << 16];
    for (ssize_t size; (size = read(fd, block, sizeof block)) != 0;) {
        if (size > 0)
            XXH3_128bits_update(&state, block, (size_t)size);
        else if (errno != EINTR)
            return errno;
    }
    *hash = hash_from(XXH3_128bits_digest(&state));
    return 0;
}

uint64_t hash_key(Slice bytes) {
    return XXH3_64bits(bytes.data, bytes.size);
}

HashText hash_text(Hash hash) {
    HashText text = {0};
    for (int i = 16; i-- > 0; hash.high >>= 4, hash.low >>= 4) {
        text.digits[i] = HEX[hash.high & 15];
        text.digits[i + 16] = HEX[hash.low & 15];
    }
    return text;
}

// Each lower-case hexadecimal digit's value, plus one. A daemon's start parses several hashes for
// each output, and a table spares it a branch that cannot be predicted.
static const uint8_t DIGIT_VALUES[256] = {['0'] = 1, 2,  3,          4,  5,  6,  7,  8,
                                          9,         10, ['a'] = 11, 12, 13, 14, 15, 16};

bool hash_parse(Slice digits, Hash *hash) {
    *hash = (Hash){0};
    if (digits.size != 32)
        return false;
    uint64_t high = 0, low = 0, all = 0;
    for (size_t i = 0; i < 16; i++) {
        uint64_t first = DIGIT_VALUES[(uint8_t)digits.data[i]] - UINT64_C(1);
        uint64_t second = DIGIT_VALUES[(uint8_t)digits.data[i + 16]] - UINT64_C(1);
        high = high << 4 | first;
        low = low << 4 | second;
        all |= first | second;
    }
    if (all < 16)
        *hash = (Hash){high, low};
    return all < 16;
}
