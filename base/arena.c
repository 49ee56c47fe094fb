#include "base/arena.h"

#include <stdint.h>

enum { ALIGNMENT = 8, FIRST_BLOCK = 1024, LARGEST_BLOCK = 1 << 20 };

struct ArenaBlock {
    ArenaBlock *older;
    char bytes[];
};

static bool arena_grow(Arena *arena, size_t least) {
    size_t usual = arena->footprint < FIRST_BLOCK     ? FIRST_BLOCK
                   : arena->footprint > LARGEST_BLOCK ? LARGEST_BLOCK
                                                      : arena->footprint;
    size_t size = least > usual ? least : usual;
    ArenaBlock *block = malloc(sizeof *block + size);
    if (!block)
        return false;
    block->older = arena->block;
    *arena = (Arena){block, block->bytes, size, arena->footprint + size};
    return true;
}

void *arena_try_alloc(Arena *arena, size_t size) {
    if (size > SIZE_MAX / 2)
        return NULL;
    size = (size + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if ((!arena->block || size > arena->room) && !arena_grow(arena, size))
        return NULL;
    arena->next += size;
    arena->room -= size;
    return arena->next - size;
}

void *arena_new(Arena *arena, size_t size) {
    void *block;
    MEMORY_INSIST(block = arena_try_alloc(arena, size));
    return memset(block, 0, size);
}

char *arena_string(Arena *arena, Slice text) {
    char *string = arena_new(arena, text.size + 1);
    return text.size ? memcpy(string, text.data, text.size) : string;
}

void arena_free(Arena *arena) {
    for (ArenaBlock *block = arena->block, *older; block; block = older) {
        older = block->older;
        free(block);
    }
    *arena = (Arena){0};
}
