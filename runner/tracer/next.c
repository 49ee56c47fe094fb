#include "runner/tracer/next.h"

#include <unistd.h>

#include "runner/tracer/loader.h"

extern NextFunction *const __start_next_functions[] __attribute__((visibility("hidden")));
extern NextFunction *const __stop_next_functions[] __attribute__((visibility("hidden")));

// The `address` of a function that was looked for in vain is that of its own NextFunction.
void *next_find(NextFunction *function) {
    void *address = function->address;
    if (!address) {
        int error = errno;
        if (function->version)
            address = dlvsym(RTLD_NEXT, function->name, function->version);
        if (!address)
            address = dlsym(RTLD_NEXT, function->name);
        if (!address)
            address = dlvsym(RTLD_NEXT, function->name, FIRST_VERSION);
        if (!address) {
            dlerror(); // so that the program does not take the error for its own
            address = function;
        }
        function->address = address;
        errno = error;
    }
    return address == function ? NULL : address;
}

long (*next_syscall(void))(long number, ...) {
    return NEXT(syscall);
}

void next_find_all(void) {
    for (NextFunction *const *each = __start_next_functions; each < __stop_next_functions; each++)
        next_find(*each);
}
