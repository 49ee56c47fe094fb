#include "base/memory.h"

#include <stdio.h>
#include <unistd.h>

enum { PATIENCE_MS = 3000 };

void memory_await(unsigned tries) {
    if (tries == PATIENCE_MS) {
        fputs("modmacro: out of memory\n", stderr);
        abort();
    }
    usleep(1000);
}

void *memory_new(size_t size) {
    void *block;
    MEMORY_INSIST(block = calloc(1, size ? size : 1));
    return block;
}

void *memory_resize(void *block, size_t size) {
    void *resized;
    MEMORY_INSIST(resized = realloc(block, size ? size : 1));
    return resized;
}

void *memory_try_double(void *block, size_t *capacity, size_t item_size) {
    size_t doubled = *capacity ? 2 * *capacity : 16;
    void *larger = reallocarray(block, doubled, item_size);
    if (!larger)
        return block;
    *capacity = doubled;
    return larger;
}
