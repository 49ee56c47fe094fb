// How a function of this library finds the C library's function of the same name, which it hides.
#pragma once

#include <errno.h>
#include <stddef.h>

typedef struct {
    const char *name;
    const char *version; // to prefer, where glibc also keeps an older behaviour; or NULL
    void *_Atomic address;
} NextFunction;

// NULL when the C library lacks it.
void *next_find(NextFunction *function);
// Finds them all, since dlsym must not be called later, in a signal handler or after vfork.
void next_find_all(void);

// The linker gathers a pointer to each NextFunction in one section, for next_find_all.
#define NEXT_OF_VERSION(name, version)                                                             \
    __extension__({                                                                                \
        static NextFunction function_ = {#name, version};                                          \
        static NextFunction *const listed_ __attribute__((used, section("next_functions"))) =      \
            &function_;                                                                            \
        (__typeof__(&name))next_find(&function_);                                                  \
    })
#define NEXT(name) NEXT_OF_VERSION(name, NULL)
// Calls a function that returns an int, and that some releases of glibc lack.
#define NEXT_CALL(name, ...) NEXT_CALL_OR((errno = ENOSYS, -1), name, __VA_ARGS__)
#define NEXT_CALL_OR(otherwise, name, ...)                                                         \
    __extension__({                                                                                \
        __typeof__(&name) next_ = NEXT(name);                                                      \
        next_ ? next_(__VA_ARGS__) : (otherwise);                                                  \
    })

// A system call that this library does not see, and at which no thread is cancelled.
#define SYSTEM_CALL(name, ...) next_syscall()(SYS_##name, __VA_ARGS__)
// Each use of NEXT costs a search as a program starts, so the many uses of this function share one.
long (*next_syscall(void))(long number, ...);

// Opens the definition of a function that hides the C library's. All else here is private.
#define EXPORTED __attribute__((visibility("default")))
