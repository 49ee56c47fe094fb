// The solver's side of order.h. Octave cannot pass descriptors or make a process group, and Python
// would need the same once more, so it is done here, inside the script's call of `fopen`.
//
// Only our scripts come here, on their main thread. So unlike the rest of the library this may
// allocate, and it ends the process when the runner is gone.
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runner/tracer/ask.h"
#include "runner/tracer/heap.h"
#include "runner/tracer/loader.h"
#include "runner/tracer/order.h"

enum { EXIT_NOT_RUN = 127 };

// It lasts from one call of `fopen` to the next, so it is global.
static struct {
    pid_t runner; // 0 until the first call
    int held[ORDER_DESCRIPTORS];
    size_t held_count;
    bool is_copy, has_made_temporary;
    mode_t mask;
    char **first_environment, **environment;
    size_t environment_size;  // in bytes
    void (*heap_begin)(void); // NULL without that library
} warm;

static void held_close(void) {
    while (warm.held_count)
        close(warm.held[--warm.held_count]);
}

static void reply_send(int channel, Reply reply) {
    if (TEMP_FAILURE_RETRY(send(channel, &reply, sizeof reply, MSG_NOSIGNAL)) < 0)
        _exit(EXIT_NOT_RUN);
    kill(warm.runner, SIGCHLD); // which wakes it
}

// Octave numbers files by their descriptors, so the low ones are left to the run.
static void descriptor_hold(int fd) {
    int high = fcntl(fd, F_DUPFD_CLOEXEC, FIRST_HIGH_DESCRIPTOR);
    warm.held[warm.held_count++] = high < 0 ? fd : high;
    if (high >= 0)
        close(fd);
}

static void order_await(int channel, Order *order) {
    int passed[ORDER_DESCRIPTORS];
    union {
        struct cmsghdr header;
        char bytes[CMSG_SPACE(sizeof passed)];
    } control = {0};
    struct msghdr message = {.msg_iov = &(struct iovec){order, sizeof *order},
                             .msg_iovlen = 1,
                             .msg_control = &control,
                             .msg_controllen = sizeof control};
    held_close();
    reply_send(channel, (Reply){REPLY_READY, getpid()});
    if (TEMP_FAILURE_RETRY(recvmsg(channel, &message, MSG_CMSG_CLOEXEC)) != sizeof *order ||
        control.header.cmsg_type != SCM_RIGHTS || message.msg_flags & MSG_CTRUNC)
        _exit(0);
    size_t size = control.header.cmsg_len - CMSG_LEN(0);
    memcpy(passed, CMSG_DATA(&control.header), size);
    for (size_t i = 0; i < size / sizeof *passed; i++)
        descriptor_hold(passed[i]);
}

// True in the copy. The process in between ends at once, so that the runner adopts the copy, and
// can treat it as any solver that it has started.
static bool copy_make(int channel) {
    pid_t between = fork();
    if (between == 0) {
        pid_t copy = fork();
        if (copy == 0)
            return true;
        if (copy > 0 && setpgid(copy, copy) == 0)
            reply_send(channel, (Reply){REPLY_FORKED, copy});
        _exit(0);
    }
    if (between > 0)
        TEMP_FAILURE_RETRY(waitpid(between, NULL, 0));
    return false;
}

static void *signals_hear(void *unused) {
    sigset_t none;
    sigemptyset(&none);
    while (sigsuspend(&none))
        continue;
    return unused;
}

// Octave blocks signals, and leaves them to a thread that a copy does not have. So the copy gets
// one on which their handlers run.
static void copy_begin(int channel) {
    sigset_t blocked;
    pthread_t thread;
    if (warm.heap_begin)
        warm.heap_begin();
    if (sigprocmask(SIG_BLOCK, NULL, &blocked) == 0 && sigismember(&blocked, SIGTERM))
        NEXT_CALL(pthread_create, &thread, NULL, signals_hear, NULL);
    close(channel);
}

static void output_point(int fd) {
    fflush(stdout);
    dup2(fd, STDOUT_FILENO);
    dup2(fd, STDERR_FILENO);
}

// The runner answers only once it is this process's parent, so the wish to end with it comes after.
static void run_begin(const Order *order) {
    dup2(warm.held[ORDER_LOG], STDOUT_FILENO);
    dup2(warm.held[ORDER_LOG], STDERR_FILENO);
    if (warm.held_count > ORDER_LOCK)
        fcntl(warm.held[ORDER_LOCK], F_SETFD, 0);
    setenv("PWD", order->folder, true);
    run_enter(order->address);
    if (!page_get() || (order->kind == ORDER_FORK && chdir(order->folder) != 0) ||
        prctl(PR_SET_PDEATHSIG, SIGTERM) != 0 || getppid() != warm.runner)
        _exit(EXIT_NOT_RUN);
    if (order->kind == ORDER_IN_PLACE)
        libraries_tell(); // it may use one that an earlier run has left loaded
}

void temporary_note(void) {
    warm.has_made_temporary = true;
}

// Octave may have a temporary file to remove, so then it is left to end by itself.
static void copy_end(int status) {
    if (warm.has_made_temporary)
        return;
    libraries_tell();
    fflush(NULL);
    _exit(status);
}

// Undoes what a run in place has done to the process. The script resets the solver.
static void run_end(int channel, int status) {
    libraries_tell();
    run_leave();
    int nothing = open("/dev/null", O_WRONLY | O_CLOEXEC);
    output_point(nothing);
    close(nothing);
    held_close();
    umask(warm.mask);
    environ = memcpy(warm.environment, warm.first_environment, warm.environment_size);
    reply_send(channel, (Reply){REPLY_ENDED, getpid(), status});
}

// The heap's library is taken out of the environment again, so that no run sees it there.
static void heap_find(void) {
    static const char ENTRY[] = "/" HEAP_LIBRARY ":";
    const char *libraries = getenv("LD_PRELOAD");
    const char *entry = libraries ? strstr(libraries, ENTRY) : NULL;
    if (entry && setenv("LD_PRELOAD", entry + strlen(ENTRY), true) == 0)
        warm.heap_begin = (void (*)(void))dlsym(RTLD_DEFAULT, "modmacro_heap_begin");
}

// The C library never frees a setting, so the list of their addresses is enough to go back to.
static void start_end(int channel) {
    struct ucred peer;
    const char *tunables = getenv(TUNABLES_VARIABLE);
    if (tunables && strcmp(tunables, WARM_TUNABLES) == 0)
        unsetenv(TUNABLES_VARIABLE);
    heap_find();
    size_t count = 0;
    while (environ[count])
        count++;
    warm.environment_size = (count + 1) * sizeof *environ;
    warm.first_environment = malloc(warm.environment_size);
    warm.environment = malloc(warm.environment_size);
    if (!warm.first_environment || !warm.environment ||
        getsockopt(channel, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer}) != 0)
        _exit(EXIT_NOT_RUN);
    memcpy(warm.first_environment, environ, warm.environment_size);
    warm.runner = peer.pid;
    warm.mask = umask(0);
    umask(warm.mask);
    fcntl(channel, F_SETFD, FD_CLOEXEC);
    libraries_tell();
    run_leave();
    relisting_prepare();
}

const char *door_open(const char *rest, PathSpace *space) {
    char *end;
    int channel = (int)strtol(rest, &end, 10);
    if (*end == '/') {
        int status = (int)strtol(end + 1, NULL, 10);
        if (warm.is_copy)
            copy_end(status);
        else
            run_end(channel, status);
        return "/dev/null";
    }
    if (!warm.runner)
        start_end(channel);
    Order order;
    do
        order_await(channel, &order);
    while (order.kind == ORDER_FORK && !copy_make(channel));
    warm.is_copy = order.kind == ORDER_FORK;
    if (warm.is_copy)
        copy_begin(channel);
    if (order.kind != ORDER_LOAD)
        run_begin(&order);
    return descriptor_name(space->text, "/proc/self/fd", warm.held[ORDER_TEXT]);
}
