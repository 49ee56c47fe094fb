#include "runner/process.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "base/os/files.h"
#include "base/os/process.h"
#include "runner/tracer/order.h"

enum { EXIT_NOT_RUN = 127 };

Strings command_of(const char *const *words) {
    Strings command = {0};
    for (; *words; words++)
        strings_add(&command, *words);
    return command;
}

typedef ARRAY(char *) Borrowed; // strings, as exec takes them

static bool variable_is_set(const Strings *settings, const char *variable) {
    size_t size = strcspn(variable, "=");
    array_each (setting, settings)
        if (strcspn(*setting, "=") == size && strncmp(*setting, variable, size) == 0)
            return true;
    return false;
}

static Borrowed environment_with(const Strings *settings) {
    Borrowed variables = {0};
    for (char **variable = environ; variable && *variable; variable++)
        if (!variable_is_set(settings, *variable))
            array_push(&variables, *variable);
    array_each (setting, settings)
        if (strchr(*setting, '='))
            array_push(&variables, *setting);
    array_push(&variables, NULL);
    return variables;
}

static bool child_prepare(const Launch *launch, pid_t parent) {
    sigset_t none;
    sigemptyset(&none);
    signal(SIGPIPE, SIG_DFL);
    int input = open("/dev/null", O_RDONLY | O_CLOEXEC);
    return setpgid(0, 0) == 0 && os_end_with_parent(SIGTERM) && getppid() == parent &&
           dup2(launch->output, STDOUT_FILENO) >= 0 && dup2(launch->errors, STDERR_FILENO) >= 0 &&
           dup2(input, STDIN_FILENO) >= 0 &&
           (launch->inherited < 0 || fcntl(launch->inherited, F_SETFD, 0) == 0) &&
           (!launch->folder || chdir(launch->folder) == 0) &&
           sigprocmask(SIG_SETMASK, &none, NULL) == 0;
}

// The child borrows this process's memory until its program starts, so it allocates nothing.
static _Noreturn void child_run(const Launch *launch, pid_t parent, char **words,
                                char **variables) {
    if (child_prepare(launch, parent))
        execvpe(words[0], words, variables);
    char message[PATH_MAX];
    snprintf(message, sizeof message, "cannot run %s: %s\n", words[0], file_error(errno));
    file_write_stream(STDERR_FILENO, slice_of(message));
    _exit(EXIT_NOT_RUN);
}

// A fork would cost more with each point of a sweep, and posix_spawn cannot have the child end with
// its parent.
// NOLINTBEGIN(clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)
static __attribute__((noinline)) pid_t child_start(const Launch *launch, char **words,
                                                   char **variables) {
    pid_t parent = getpid();
    pid_t child = vfork();
    if (child == 0)
        child_run(launch, parent, words, variables);
    return child;
}
// NOLINTEND(clang-analyzer-security.insecureAPI.vfork, clang-analyzer-unix.Vfork)

pid_t process_start(const Launch *launch) {
    char **words = memory_new((launch->command->count + 1) * sizeof *words);
    memcpy(words, launch->command->items, launch->command->count * sizeof *words);
    Strings settings = {0};
    if (launch->environment)
        strings_extend(&settings, launch->environment);
    if (launch->folder)
        array_push(&settings, string_format("PWD=%s", launch->folder));
    Borrowed variables = environment_with(&settings);
    signal(SIGCHLD, SIG_DFL); // if it were ignored, there would be no exit status to wait for
    pid_t child = child_start(launch, words, variables.items);
    int error = errno;
    if (child > 0)
        setpgid(child, child); // where vfork is only a fork, the child may not have got that far
    array_free(&variables);
    strings_free(&settings);
    free(words);
    errno = error;
    return child;
}

void descriptor_raise(int *fd) {
    int high = fcntl(*fd, F_DUPFD_CLOEXEC, FIRST_HIGH_DESCRIPTOR);
    if (high >= 0) {
        close(*fd);
        *fd = high;
    }
}

int process_exit_status(int wait_status) {
    return WIFEXITED(wait_status) ? WEXITSTATUS(wait_status)
                                  : EXIT_SIGNALLED + WTERMSIG(wait_status);
}

static void capture_collect(int fd, Buffer *text) {
    if (fd < 0)
        return;
    if (lseek(fd, 0, SEEK_SET) == 0)
        file_read_stream(fd, UINT32_MAX, text);
    close(fd);
}

int process_capture(const Strings *command, Buffer *output, Buffer *errors) {
    return process_capture_in(NULL, command, output, errors);
}

int process_capture_in(const char *folder, const Strings *command, Buffer *output, Buffer *errors) {
    Launch launch = {command, folder, os_memory_file(), os_memory_file(), -1};
    pid_t child = launch.output < 0 || launch.errors < 0 ? -1 : process_start(&launch);
    int status = 0;
    bool ran = child > 0 && TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) == child;
    if (!ran)
        buffer_add_string(errors, strerror(errno));
    capture_collect(launch.output, output);
    capture_collect(launch.errors, errors);
    return ran ? process_exit_status(status) : EXIT_NOT_RUN;
}

static bool is_executable(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

char *program_locate(const char *program) {
    if (strchr(program, '/'))
        return is_executable(program) ? string_copy(program) : NULL;
    const char *search = getenv("PATH");
    Slice folders = slice_of(search ? search : "/bin:/usr/bin");
    for (Slice folder; slice_split(&folders, ':', &folder);) {
        char *path = string_format("%.*s/%s", SLICE_ARGS(folder), program);
        if (is_executable(path))
            return path;
        free(path);
    }
    return NULL;
}

bool program_exists(const char *program) {
    char *path = program_locate(program);
    bool exists = path;
    free(path);
    return exists;
}
