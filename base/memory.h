// Allocation for bookkeeping, which aborts when memory runs out. Whatever a model file can make
// large is allocated with the try_ functions or plain malloc, so that only that model fails.
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define NEVER_NULL __attribute__((returns_nonnull))

// Zeroed.
void *memory_new(size_t size) NEVER_NULL;
void *memory_resize(void *block, size_t size) NEVER_NULL;
// Passes on the result of another allocator.
void *memory_require(void *block) NEVER_NULL;
// Doubles a block of `*capacity` items. When memory has run out, both stay as they were.
void *memory_try_double(void *block, size_t *capacity, size_t item_size);
