#include "base/memory.h"

#include <stdio.h>

void *memory_require(void *block) {
    if (!block) {
        fputs("modmacro: out of memory\n", stderr);
        abort();
    }
    return block;
}

void *memory_new(size_t size) {
    return memory_require(calloc(1, size ? size : 1));
}

void *memory_resize(void *block, size_t size) {
    return memory_require(realloc(block, size ? size : 1));
}

void *memory_try_double(void *block, size_t *capacity, size_t item_size) {
    size_t doubled = *capacity ? 2 * *capacity : 16;
    void *larger = reallocarray(block, doubled, item_size);
    if (!larger)
        return block;
    *capacity = doubled;
    return larger;
}
