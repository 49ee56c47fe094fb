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
