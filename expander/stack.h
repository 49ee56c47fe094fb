// Keeps recursion inside the thread's stack, however high the limits are set. Finding the stack's
// true end is slow, so that waits until recursion has gone further than ordinary models take it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define STACK_EXHAUSTED "this is nested too deeply for the stack, whose limit no flag raises"

typedef struct {
    uintptr_t floor; // stacks grow downwards
    bool measured;
} StackGuard;

StackGuard stack_guard(void);
bool stack_measure(StackGuard *guard);

static inline bool stack_has_room(StackGuard *guard) {
    return (uintptr_t)__builtin_frame_address(0) > guard->floor || stack_measure(guard);
}
