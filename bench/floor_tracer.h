// The least that a runner must do for the tracer's library: hand out one page, and answer every
// question with "go on". It looks at no path and keeps nothing.
#pragma once

#include <poll.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "../runner/tracer/question.h"

typedef struct {
    int listener, page, children; // descriptors; the last hears of each child that ends
    long questions;
} FloorTracer;

// Every program that is started from now on loads the library.
static bool floor_tracer_open(FloorTracer *tracer, const char *library) {
    static const char SCOPE[] = "-/etc\0-/lib\0-/lib64\0-/proc\0-/sys\0-/usr\0";
    sigset_t child;
    sigemptyset(&child);
    sigaddset(&child, SIGCHLD);
    sigprocmask(SIG_BLOCK, &child, NULL);
    *tracer = (FloorTracer){socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0),
                            memfd_create("page", MFD_CLOEXEC), signalfd(-1, &child, SFD_CLOEXEC)};
    if (ftruncate(tracer->page, sizeof(TracePage)) != 0)
        return false;
    TracePage *page = mmap(NULL, sizeof *page, PROT_READ | PROT_WRITE, MAP_SHARED, tracer->page, 0);
    if (page == MAP_FAILED)
        return false;
    memcpy(page->scope, SCOPE, sizeof SCOPE);
    snprintf(page->library, sizeof page->library, "%s", library);
    size_t size = (size_t)snprintf(page->address, ADDRESS_MAX, "modmacro-floor-%d", (int)getpid());
    struct sockaddr_un address = {AF_UNIX};
    memcpy(address.sun_path + 1, page->address, size);
    size += offsetof(struct sockaddr_un, sun_path) + 1;
    return bind(tracer->listener, (struct sockaddr *)&address, (socklen_t)size) == 0 &&
           listen(tracer->listener, SOMAXCONN) == 0 && setenv("LD_PRELOAD", library, true) == 0 &&
           setenv(TRACE_VARIABLE, page->address, true) == 0;
}

static void floor_tracer_answer(FloorTracer *tracer) {
    int asker = accept4(tracer->listener, NULL, NULL, SOCK_CLOEXEC);
    char question[2 * PATH_MAX], answer = ANSWER_GO_ON;
    union {
        struct cmsghdr header;
        char bytes[CMSG_SPACE(sizeof(int))];
    } control = {.header = {.cmsg_len = CMSG_LEN(sizeof(int)), SOL_SOCKET, SCM_RIGHTS}};
    memcpy(CMSG_DATA(&control.header), &tracer->page, sizeof(int));
    bool joins = recv(asker, question, sizeof question, 0) > 0 && question[0] == ASK_JOIN;
    struct msghdr message = {.msg_iov = &(struct iovec){&answer, 1},
                             .msg_iovlen = 1,
                             .msg_control = joins ? &control : NULL,
                             .msg_controllen = joins ? sizeof control : 0};
    tracer->questions += sendmsg(asker, &message, MSG_NOSIGNAL) > 0 && !joins;
    close(asker);
}

// Answers questions until a child may have ended.
static bool floor_tracer_serve(FloorTracer *tracer) {
    struct pollfd polled[] = {{tracer->listener, POLLIN}, {tracer->children, POLLIN}};
    while (poll(polled, 2, -1) > 0 && !polled[1].revents)
        floor_tracer_answer(tracer);
    return read(tracer->children, &(struct signalfd_siginfo){0}, sizeof(struct signalfd_siginfo)) >
           0;
}
