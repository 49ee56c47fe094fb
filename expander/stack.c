#include "expander/stack.h"

#include <pthread.h>

enum {
    TRUSTED = 64 << 10,  // used without asking
    RESERVE = 256 << 10, // left for the host, libc and the trusted part of another guard
    GUESSED = 2 << 20,   // used when the system will not say
    LARGEST = 1 << 30,   // used of an unlimited stack
};

StackGuard stack_guard(void) {
    return (StackGuard){.floor = (uintptr_t)__builtin_frame_address(0) - TRUSTED};
}

static uintptr_t stack_floor(uintptr_t here) {
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        return here - GUESSED;
    void *end;
    size_t size;
    pthread_attr_getstack(&attributes, &end, &size);
    pthread_attr_destroy(&attributes);
    return here - (uintptr_t)end > LARGEST ? here - LARGEST : (uintptr_t)end + RESERVE;
}

bool stack_measure(StackGuard *guard) {
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (!guard->measured)
        *guard = (StackGuard){stack_floor(here), true};
    return here > guard->floor;
}
