// What the runner and a warm solver (runner/warm/) say to each other, on a socket that the solver
// inherits. Both are of one build.
//
// The solver's script opens WARM_DOOR followed by the number of that socket. The library then says
// that the solver is ready, waits for an order, and lets the script read the order's text.
#pragma once

#include <sys/types.h>

#include "runner/tracer/question.h"

// The socket's number may be followed by "/STATUS", to say that the run has ended so.
#define WARM_DOOR "/modmacro-warm/"

// The descriptors that a solver holds for the runner start here, and the lower ones are its own.
enum { FIRST_HIGH_DESCRIPTOR = 100 };

// Octave is forked sooner when its memory is in huge pages, and it starts sooner when malloc keeps
// more freed blocks at hand. The setting is taken back once it has started, so that no run sees it.
#define TUNABLES_VARIABLE "GLIBC_TUNABLES"
#define WARM_TUNABLES "glibc.malloc.hugetlb=1:glibc.malloc.tcache_count=1999"

typedef enum {
    ORDER_LOAD,     // the script gets the text, and comes back when it has loaded those files
    ORDER_FORK,     // a copy of the process gets the text, and makes the run
    ORDER_IN_PLACE, // the process itself does
} OrderKind;

// The descriptors that come with an order. A load has only the first, and a run may lack the last.
enum { ORDER_TEXT, ORDER_LOG, ORDER_LOCK, ORDER_DESCRIPTORS };

typedef struct {
    OrderKind kind;
    char address[ADDRESS_MAX]; // of the run's tracing
    char folder[PATH_MAX];     // of the run
} Order;

typedef enum {
    REPLY_READY,  // for an order
    REPLY_FORKED, // it comes before that, and names the copy
    REPLY_ENDED,  // a run in place has
} ReplyKind;

typedef struct {
    ReplyKind kind;
    pid_t process;
    int status; // of a run that has ended
} Reply;
