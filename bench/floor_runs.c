// The least that a runner must do to keep the promises of `modmacro run`: pin the input, record
// that the run has begun and that it has ended, keep its log, and store the record and a copy of
// the product. It runs `cp ar.mod result.txt` in each folder, two at a time. usage: floor_runs
// LIBRARY STORE FOLDER..., where LIBRARY is the tracer's, or empty for no tracing, and STORE is a
// folder that it has not used before.

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "floor_tracer.h"

enum { JOBS = 2, RECORD_SIZE = 400, LARGEST_FILE = 4096 };

typedef struct {
    pid_t process; // 0 while the slot is free
    int number, folder;
} Slot;

typedef struct {
    char text[NAME_MAX];
} Name;

static Name name_of(int number, const char *ending) {
    Name name;
    snprintf(name.text, sizeof name.text, "%d%s", number, ending);
    return name;
}

static bool file_put(int store, Name name, const char *bytes, ssize_t size) {
    int file = openat(store, "new", O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return file >= 0 && write(file, bytes, (size_t)size) == size && close(file) == 0 &&
           renameat(store, "new", store, name.text) == 0;
}

static bool run_start(int store, Slot *slot, const char *folder) {
    const char record[RECORD_SIZE] = "";
    slot->folder = open(folder, O_RDONLY | O_CLOEXEC);
    int log = openat(slot->folder, "ar.run.log", O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (log < 0 || linkat(slot->folder, "ar.mod", store, name_of(slot->number, ".pin").text, 0) ||
        !file_put(store, name_of(slot->number, ".runs"), record, sizeof record))
        return false;
    // NOLINTBEGIN(clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)
    pid_t child = vfork();
    if (child == 0) {
        if (fchdir(slot->folder) == 0 && dup2(log, STDOUT_FILENO) >= 0)
            execlp("cp", "cp", "ar.mod", "result.txt", NULL);
        _exit(1);
    }
    // NOLINTEND(clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)
    slot->process = child;
    return close(log) == 0 && child > 0;
}

static bool run_finish(int store, Slot *slot) {
    char bytes[LARGEST_FILE] = "";
    int product = openat(slot->folder, "result.txt", O_RDONLY | O_CLOEXEC);
    ssize_t size = read(product, bytes, sizeof bytes);
    slot->process = 0;
    return size > 0 && close(product) == 0 && close(slot->folder) == 0 &&
           file_put(store, name_of(slot->number, ".runs"), bytes, RECORD_SIZE) &&
           mkdirat(store, name_of(slot->number, "").text, 0777) == 0 &&
           file_put(store, name_of(slot->number, "/entry"), bytes, RECORD_SIZE) &&
           file_put(store, name_of(slot->number, ".copy"), bytes, size) &&
           unlinkat(store, name_of(slot->number, ".pin").text, 0) == 0;
}

// `tracer` may be NULL.
static pid_t child_await(FloorTracer *tracer, int *status) {
    pid_t ended;
    while ((ended = waitpid(-1, status, tracer ? WNOHANG : 0)) == 0 && tracer &&
           floor_tracer_serve(tracer))
        continue;
    return ended;
}

static bool runs_make(FloorTracer *tracer, int store, char **folders, int count) {
    Slot slots[JOBS] = {0};
    for (int started = 0, finished = 0; finished < count; finished++) {
        for (Slot *slot = slots; slot < slots + JOBS && started < count; slot++) {
            if (slot->process)
                continue;
            slot->number = started++;
            if (!run_start(store, slot, folders[slot->number]))
                return false;
        }
        int status = 1;
        pid_t ended = child_await(tracer, &status);
        for (Slot *slot = slots; slot < slots + JOBS; slot++)
            if (status != 0 || (slot->process == ended && !run_finish(store, slot)))
                return false;
    }
    return true;
}

int main(int argc, char **argv) {
    if (argc < 4) {
        fputs("usage: floor_runs LIBRARY STORE FOLDER...\n", stderr);
        return 2;
    }
    FloorTracer own = {0}, *tracer = argv[1][0] ? &own : NULL;
    int count = argc - 3;
    if ((tracer && !floor_tracer_open(tracer, argv[1])) ||
        !runs_make(tracer, open(argv[2], O_RDONLY | O_CLOEXEC), argv + 3, count)) {
        perror("floor_runs");
        return 1;
    }
    if (tracer && tracer->questions < count) {
        fputs("floor_runs: the library asked nothing\n", stderr);
        return 1;
    }
    return 0;
}
