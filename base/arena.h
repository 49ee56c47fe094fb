// Memory that is freed all at once. A zeroed arena is empty; its blocks start small and double.
#pragma once

#include "base/memory.h"
#include "base/slice.h"

typedef struct ArenaBlock ArenaBlock;

typedef struct {
    ArenaBlock *block; // the newest
    char *next;
    size_t room;      // bytes left at `next`
    size_t footprint; // bytes in all blocks
} Arena;

// Uninitialised and aligned to 8 bytes; NULL when memory has run out.
void *arena_try_alloc(Arena *arena, size_t size);
// Zeroed.
void *arena_new(Arena *arena, size_t size) NEVER_NULL;
char *arena_string(Arena *arena, Slice text) NEVER_NULL;
void arena_free(Arena *arena);
