// Quick small blocks for a copy of a warm Octave. This is a library of its own, which no other
// solver gets.
//
// Octave allocates for every step of every expression. In a copy, the C library would hand out
// blocks from all over the pages that it shares with the warm Octave, and the kernel would have to
// copy each of those pages. Here they come from new pages, each of which holds blocks of one size.
// Large blocks, those of other threads, and all once the pages are used up, are the C library's.
//
// Two kinds of block are never used again once they are freed: one of these pages that another
// thread frees, and any that lies among the warm Octave's. Neither span grows, so the loss is
// bounded.
#include "runner/tracer/heap.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "runner/tracer/loader.h"
#include "runner/tracer/next.h"

enum {
    GRAIN = 16, // a block's size and address are multiples of this, as the C library's are
    MOST_GRAINS = 64,
    MOST_BYTES = MOST_GRAINS * GRAIN,
    PAGE_BYTES = 4096,
    PAGES = 8192,
    HUGE_PAGE_BYTES = 2 << 20,
    MOST_COPIED_BYTES = 32 << 20,
    COLLAPSE = 25, // MADV_COLLAPSE, which Linux has from 6.1 on and refuses before
};

typedef struct FreeBlock {
    struct FreeBlock *next;
    uintptr_t mark;
} FreeBlock;

typedef struct {
    uintptr_t start, size;
} Span;

// malloc has no argument to carry it, so it is global.
static struct {
    bool has_found_next;
    char *pages;
    size_t pages_used;
    Span own, inherited;              // these pages, and the C library's heap as the copy began
    uint8_t grains[PAGES];            // the size of the blocks in each page
    FreeBlock *free[MOST_GRAINS + 1]; // by their size
} heap;

// Only one thread takes blocks and gives them back, so there is no lock.
static _Thread_local bool is_owner __attribute__((tls_model("initial-exec")));

static bool span_has(Span span, const void *block) {
    return (uintptr_t)block - span.start < span.size;
}

static size_t block_grains(const void *block) {
    return heap.grains[((uintptr_t)block - heap.own.start) / PAGE_BYTES];
}

// What a block holds while it is free, and by no more than chance at any other time.
static uintptr_t block_mark(const FreeBlock *block) {
    return (uintptr_t)block ^ (uintptr_t)0x9e3779b97f4a7c15;
}

static void block_give(FreeBlock *block, size_t grains) {
    *block = (FreeBlock){heap.free[grains], block_mark(block)};
    heap.free[grains] = block;
}

static bool page_add(size_t grains) {
    if (heap.pages_used == PAGES)
        return false;
    char *page = heap.pages + heap.pages_used * PAGE_BYTES;
    heap.grains[heap.pages_used++] = (uint8_t)grains;
    for (size_t i = PAGE_BYTES / (grains * GRAIN); i-- > 0;)
        block_give((FreeBlock *)(page + i * grains * GRAIN), grains);
    return true;
}

// This is done before the first block exists, since dlsym may itself call free afterwards.
static void next_prepare(void) {
    heap.has_found_next = true;
    heap.inherited.start = (uintptr_t)sbrk(0);
    next_find_all();
}

static char *huge_page_from(char *address) {
    return address + -(uintptr_t)address % HUGE_PAGE_BYTES;
}

// A run writes to most pages of the warm Octave's blocks, if only to count references. To have the
// kernel copy them now, as huge pages, is far quicker than a fault for each small one. A huge page
// that is still shared would be left alone, so each is written to first.
static void pages_unshare(char *start, const char *end) {
    for (char *page = huge_page_from(start); page + HUGE_PAGE_BYTES <= end;
         page += HUGE_PAGE_BYTES) {
        *(volatile char *)page = *page;
        madvise(page, HUGE_PAGE_BYTES, COLLAPSE);
    }
}

EXPORTED void modmacro_heap_begin(void) {
    size_t size = (size_t)PAGES * PAGE_BYTES;
    char *space = mmap(NULL, size + HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (space == MAP_FAILED)
        return;
    heap.pages = huge_page_from(space);
    madvise(heap.pages, size, MADV_HUGEPAGE);
    heap.own = (Span){(uintptr_t)heap.pages, size};
    char *end = sbrk(0);
    if ((uintptr_t)end > heap.inherited.start)
        heap.inherited.size = (uintptr_t)end - heap.inherited.start;
    if (heap.inherited.size <= MOST_COPIED_BYTES)
        pages_unshare(end - heap.inherited.size, end);
    is_owner = true;
}

static void *block_take(size_t grains) {
    FreeBlock *block = heap.free[grains];
    heap.free[grains] = block->next;
    block->mark = 0;
    return block;
}

// This is kept apart so that the usual case of malloc needs to save no register.
static __attribute__((noinline)) void *block_find(size_t size, size_t grains) {
    if (is_owner && size && size <= MOST_BYTES && page_add(grains))
        return block_take(grains);
    if (!heap.has_found_next)
        next_prepare();
    return NEXT(malloc)(size);
}

// There are no blocks of no grains, so a size of 0 needs no test here.
EXPORTED void *malloc(size_t size) {
    size_t grains = (size + GRAIN - 1) / GRAIN;
    bool is_at_hand = is_owner && size <= MOST_BYTES && heap.free[grains];
    return is_at_hand ? block_take(grains) : block_find(size, grains);
}

// A block among the warm Octave's is left as it is, so that its page stays shared. One that is
// freed twice ends the process, as it would in the C library.
EXPORTED void free(void *block) {
    if (!span_has(heap.own, block)) {
        if (block && !span_has(heap.inherited, block))
            NEXT(free)(block);
    } else if (is_owner) {
        if (((FreeBlock *)block)->mark == block_mark(block))
            abort();
        block_give(block, block_grains(block));
    }
}

EXPORTED size_t malloc_usable_size(void *block) {
    return span_has(heap.own, block) ? block_grains(block) * GRAIN
                                     : NEXT(malloc_usable_size)(block);
}

EXPORTED void *realloc(void *block, size_t size) {
    if (!span_has(heap.own, block))
        return NEXT(realloc)(block, size);
    size_t old_size = block_grains(block) * GRAIN;
    void *moved = size ? malloc(size) : NULL;
    if (moved)
        memcpy(moved, block, size < old_size ? size : old_size);
    if (moved || !size)
        free(block);
    return moved;
}

// When memory is short, the C++ library's own `new` tries again, and throws. It is looked for only
// then, since a program that starts Octave may have no such library.
static void *new_by_library(const char *name, size_t size) {
    void *(*allocate)(size_t) = (void *(*)(size_t))dlsym(RTLD_NEXT, name);
    if (!allocate)
        abort();
    return allocate(size);
}

// C++'s `new` and `delete`, of an object and of an array. Its library's only lead to malloc and
// free, but by a way that takes longer than those do.
#define OPERATORS(make, drop, drop_sized)                                                          \
    EXPORTED void *make(size_t size) {                                                             \
        void *block = malloc(size);                                                                \
        return block ? block : new_by_library(#make, size);                                        \
    }                                                                                              \
    EXPORTED void drop(void *block) {                                                              \
        free(block);                                                                               \
    }                                                                                              \
    EXPORTED void drop_sized(void *block, size_t size) {                                           \
        (void)size;                                                                                \
        free(block);                                                                               \
    }

OPERATORS(_Znwm, _ZdlPv, _ZdlPvm)
OPERATORS(_Znam, _ZdaPv, _ZdaPvm)
