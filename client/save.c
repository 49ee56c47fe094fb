#include "client/save.h"

#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include "base/file.h"
#include "base/path.h"
#include "project/root.h"

static bool same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_among(const struct stat *file, const Strings *paths) {
    struct stat other;
    array_each (path, paths)
        if (stat(*path, &other) == 0 && same_file(file, &other))
            return true;
    return false;
}

static int write_through(const char *path, Slice bytes) {
    int fd = open(path, O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC);
    if (fd < 0)
        return errno;
    int error = file_write_stream(fd, bytes);
    close(fd);
    return error;
}

static int write_whole(const char *path, Slice bytes) {
    signal(SIGXFSZ, SIG_IGN); // so that a write past the limit fails, and is cleared away
    int error = file_replace(path, bytes);
    if (error != ENOENT)
        return error;
    char *folder = path_folder(path);
    error = file_make_folders(folder, 0777);
    free(folder);
    return error ? error : file_replace(path, bytes);
}

static bool names_descriptor(const char *path) {
    return path_within("/dev/fd", path) || path_within("/proc", path) ||
           string_equal(path, "/dev/stderr");
}

Status file_save(Call *call, const char *path, Slice bytes, const Strings *inputs) {
    bool is_stdout = string_equal(path, "-") || string_equal(path, "/dev/stdout");
    struct stat status;
    bool exists = !is_stdout && lstat(path, &status) == 0;
    bool is_link = exists && S_ISLNK(status.st_mode);
    exists = exists && (!is_link || stat(path, &status) == 0);
    if (exists && S_ISREG(status.st_mode) && is_among(&status, inputs))
        return console_fail(&call->console, STATUS_USAGE, "will not write over %s: it is an input",
                            path);
    char *real = is_link ? path_resolve(call->cwd, path) : string_copy(path);
    int error = is_stdout ? file_write_stream(STDOUT_FILENO, bytes)
                : names_descriptor(path) || (exists && !S_ISREG(status.st_mode))
                    ? write_through(path, bytes)
                    : write_whole(real, bytes);
    free(real);
    return error ? console_fail(&call->console, error == EISDIR ? STATUS_USAGE : STATUS_FAULT,
                                "cannot write %s: %s", is_stdout ? "standard output" : path,
                                file_error(error))
                 : STATUS_DONE;
}
