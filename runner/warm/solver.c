#include "runner/warm/solver.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "base/os/files.h"
#include "base/os/packets.h"
#include "base/os/process.h"
#include "base/path.h"
#include "project/layout.h"
#include "runner/process.h"
#include "runner/tracer/heap.h"
#include "runner/tracer/order.h"

#define PATIENCE (60 * SECOND) // with a solver that forks, loads functions or is reset

// Not if the user preloads a library, which may be a malloc. LD_PRELOAD cannot quote a path.
static void heap_preload(Strings *environment) {
    static const char PREFIX[] = "LD_PRELOAD=";
    char *library = solver_own_path(HEAP_LIBRARY);
    bool is_usable =
        !getenv("LD_PRELOAD") && !strpbrk(library, " :$") && access(library, R_OK) == 0;
    array_each (setting, environment) {
        char *old = *setting;
        if (is_usable && slice_starts_with(slice_of(old), slice_of(PREFIX))) {
            *setting = string_format("%s%s:%s", PREFIX, library, old + strlen(PREFIX));
            free(old);
        }
    }
    free(library);
}

static bool process_launch(WarmSolver *warm, Runner *runner, const Run *run, int channel) {
    char *folder = path_join(run->output_folder, WARM_FOLDER);
    char *door = string_format(WARM_DOOR "%d", channel), *names = os_descriptor_path(warm->names);
    Strings command = warm->warming->command(run->solver, folder, door, names);
    bool has_folder = start_begin(&warm->start, folder, run->output_folder, command.items[0]);
    TraceOptions options = {.program = command.items[0], .notes_every_read = true};
    warm->tracing = runner_trace(runner, run, options);
    Strings environment = {0};
    strings_extend(&environment, tracing_environment(warm->tracing));
    if (warm->warming->is_forked && warm->warming->is_matlab) {
        heap_preload(&environment);
        if (!getenv(TUNABLES_VARIABLE))
            strings_add(&environment, TUNABLES_VARIABLE "=" WARM_TUNABLES);
    }
    Launch launch = {&command, folder, warm->printed, warm->printed, channel, &environment};
    pid_t process = has_folder && !tracing_trace(warm->tracing)->gap ? process_start(&launch) : -1;
    warm->process = process > 0 ? process : 0;
    strings_free(&environment);
    strings_free(&command);
    free(names);
    free(door);
    free(folder);
    return warm->process;
}

WarmSolver *warm_solver_start(Runner *runner, const Run *run, Hash key) {
    int64_t timeout = runner->request->timeout;
    WarmSolver *warm = memory_new(sizeof *warm);
    *warm = (WarmSolver){key, &SOLVERS[run->solver->kind].warming, .printed = os_memory_file(),
                         .names = os_memory_file(),
                         .deadline = timeout ? clock_now() + timeout : NEVER};
    int sockets[2] = {-1, -1};
    bool is_started = warm->printed >= 0 && warm->names >= 0 && packets_pair(sockets);
    descriptor_raise(&sockets[1]);
    is_started = is_started && process_launch(warm, runner, run, sockets[1]);
    warm->channel = sockets[0];
    file_close(&sockets[1]);
    if (!is_started)
        warm_solver_end(warm, WARM_ENDED);
    return warm;
}

void warm_solver_end(WarmSolver *warm, WarmState state) {
    if (warm->process) {
        kill(-warm->process, SIGKILL);
        TEMP_FAILURE_RETRY(waitpid(warm->process, NULL, 0));
    }
    if (warm->tracing) {
        RunTrace trace = tracing_end(warm->tracing);
        run_trace_free(&trace);
    }
    file_close(&warm->channel);
    file_close(&warm->printed);
    file_close(&warm->names);
    warm->tracing = NULL;
    warm->process = 0;
    warm->state = state;
}

void warm_solver_free(WarmSolver *warm) {
    warm_solver_end(warm, WARM_ENDED);
    start_free(&warm->start);
    strings_free(&warm->loaded);
    strings_free(&warm->wanted);
    free(warm);
}

// ---- Replies

// Returns 0, EAGAIN when none has come in that time, or EPIPE when none will.
static int reply_take(const WarmSolver *warm, int64_t timeout, Reply *reply) {
    struct pollfd polled = {warm->channel, POLLIN};
    if (TEMP_FAILURE_RETRY(poll(&polled, 1, (int)(timeout / MILLISECOND))) == 0)
        return EAGAIN;
    return recv(warm->channel, reply, sizeof *reply, MSG_DONTWAIT) == sizeof *reply ? 0 : EPIPE;
}

// A child that it has left may hold the channel open.
static bool process_has_ended(pid_t process) {
    siginfo_t ended = {0};
    waitid(P_PID, (id_t)process, &ended, WEXITED | WNOHANG | WNOWAIT);
    return ended.si_pid;
}

// A script that starts the solver as its child may have more to do after each run.
void warm_solver_poll(WarmSolver *warm, DiskCache *disk) {
    if (warm->state > WARM_READY)
        return;
    Reply reply;
    int error = reply_take(warm, 0, &reply);
    if (error == EAGAIN && !process_has_ended(warm->process) &&
        (warm->state == WARM_READY || clock_now() < warm->deadline))
        return;
    bool is_ready = !error && reply.kind == REPLY_READY && reply.process == warm->process;
    bool was_starting = warm->state == WARM_STARTING;
    if (was_starting) {
        is_ready &= start_end(&warm->start, disk, warm->tracing, warm->printed, warm->names);
        warm->tracing = NULL;
    }
    if (is_ready)
        warm->state = WARM_READY;
    else
        warm_solver_end(warm, was_starting ? WARM_UNFIT : WARM_ENDED);
}

bool warm_solver_has_finished(WarmSolver *warm, int *exit_status) {
    Reply reply;
    if (warm->state != WARM_RUNNING || reply_take(warm, 0, &reply) != 0)
        return false;
    warm->state = WARM_BUSY;
    warm->deadline = clock_now() + PATIENCE;
    *exit_status = reply.status;
    return true;
}

// ---- Orders

// Each word of the text ends with a NUL. A descriptor of -1 is left out.
static bool order_send(WarmSolver *warm, const Order *order, const Strings *words, int log,
                       int lock) {
    int passed[ORDER_DESCRIPTORS] = {os_memory_file(), log, lock};
    Buffer text = {0};
    array_each (word, words)
        buffer_add(&text, (Slice){*word, strlen(*word) + 1});
    size_t count = log < 0 ? ORDER_LOG : lock < 0 ? ORDER_LOCK : ORDER_DESCRIPTORS;
    bool is_sent = passed[ORDER_TEXT] >= 0 &&
                   file_write_stream(passed[ORDER_TEXT], buffer_slice(&text)) == 0 &&
                   packet_send_with(warm->channel, SLICE_OVER(*order), passed, count);
    file_close(&passed[ORDER_TEXT]);
    buffer_free(&text);
    if (!is_sent)
        warm_solver_end(warm, WARM_ENDED);
    return is_sent;
}

void warm_solver_load(WarmSolver *warm) {
    if (warm->state != WARM_READY || !warm->wanted.count)
        return;
    Strings words = COMMAND_OF("load");
    strings_sort_unique(&warm->wanted);
    strings_extend(&words, &warm->wanted);
    strings_extend(&warm->loaded, &warm->wanted);
    strings_sort_unique(&warm->loaded);
    array_each (path, &warm->wanted)
        start_add_installed(&warm->start, *path);
    strings_free(&warm->wanted);
    warm->state = WARM_BUSY;
    warm->deadline = clock_now() + PATIENCE;
    order_send(warm, &(Order){ORDER_LOAD}, &words, -1, -1);
    strings_free(&words);
}

// The copy waits for the tracer, so it has done nothing yet. It lacks the solver's other threads,
// and would wait for ever for one that works, as OpenMP's do. OpenBLAS ends its own at a fork.
static pid_t copy_await(WarmSolver *warm) {
    Reply forked, ready;
    pid_t copy = reply_take(warm, PATIENCE, &forked) == 0 && forked.kind == REPLY_FORKED
                     ? forked.process
                     : 0;
    bool is_adopted = copy && reply_take(warm, PATIENCE, &ready) == 0;
    if (is_adopted && os_process_threads(warm->process) <= warm->warming->threads)
        return copy;
    warm_solver_end(warm, is_adopted ? WARM_UNFIT : WARM_ENDED);
    if (copy) {
        kill(copy, SIGKILL);
        TEMP_FAILURE_RETRY(waitpid(copy, NULL, 0));
    }
    return 0;
}

pid_t warm_solver_run(WarmSolver *warm, const Run *run, const Tracing *tracing, int log, int lock) {
    bool is_forked = warm->warming->is_forked;
    Order order = {is_forked ? ORDER_FORK : ORDER_IN_PLACE};
    snprintf(order.address, sizeof order.address, "%s",
             tracing_entrance(tracing) + strlen(TRACE_ENTRANCE));
    snprintf(order.folder, sizeof order.folder, "%s", run->folder);
    Strings words = COMMAND_OF("run", run->folder, path_name(run->output));
    pid_t process = 0;
    if (is_forked && !os_adopt_orphans(true))
        warm_solver_end(warm, WARM_UNFIT);
    else if (order_send(warm, &order, &words, log, lock))
        process = is_forked ? copy_await(warm) : warm->process;
    os_adopt_orphans(false);
    strings_free(&words);
    if (process && !is_forked)
        warm->state = WARM_RUNNING;
    return process;
}
