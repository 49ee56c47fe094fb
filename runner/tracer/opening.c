// The calls that open a file. glibc's own functions do not call `open` in a way that a preloaded
// library can see, so each of them is hidden too.
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/os/openat2.h"
#include "runner/tracer/ask.h"

static Question question_of_flags(int flags) {
    if (flags & (O_PATH | O_DIRECTORY)) // O_TMPFILE has O_DIRECTORY in it
        return ASK_LOOK;
    if ((flags & O_CREAT) && (flags & O_EXCL))
        return ASK_CREATE;
    if (flags & O_TRUNC)
        return ASK_REPLACE;
    if ((flags & O_ACCMODE) == O_RDONLY && !(flags & O_CREAT))
        return ASK_READ;
    return (flags & O_ACCMODE) == O_WRONLY ? ASK_APPEND : ASK_UPDATE;
}

static Question question_of_mode(const char *mode) {
    size_t size = strcspn(mode, ",");
    if (mode[0] != 'r' && memchr(mode, 'x', size))
        return ASK_CREATE;
    if (mode[0] == 'w')
        return ASK_REPLACE;
    if (memchr(mode, '+', size))
        return ASK_UPDATE;
    return mode[0] == 'a' ? ASK_APPEND : ASK_READ;
}

// In a function whose last parameters are `flags, ...`: the mode, where the flags call for one.
#define MODE_AFTER(flags)                                                                          \
    __extension__({                                                                                \
        va_list rest_;                                                                             \
        va_start(rest_, flags);                                                                    \
        bool is_given_ = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;                    \
        mode_t mode_ = is_given_ ? va_arg(rest_, mode_t) : 0;                                      \
        va_end(rest_);                                                                             \
        mode_;                                                                                     \
    })

// Each function has a twin with 64 in its name. Those that end in _2 are for _FORTIFY_SOURCE.
#define OPENING_FUNCTIONS(bits)                                                                    \
    EXPORTED int open##bits(const char *path, int flags, ...) {                                    \
        path = ASK(question_of_flags(flags), AT_FDCWD, path);                                      \
        return NEXT(open##bits)(path, flags, MODE_AFTER(flags));                                   \
    }                                                                                              \
    EXPORTED int openat##bits(int at, const char *path, int flags, ...) {                          \
        path = ASK(question_of_flags(flags), at, path);                                            \
        return NEXT(openat##bits)(at, path, flags, MODE_AFTER(flags));                             \
    }                                                                                              \
    EXPORTED int __open##bits##_2(const char *path, int flags) {                                   \
        return NEXT(__open##bits##_2)(ASK(question_of_flags(flags), AT_FDCWD, path), flags);       \
    }                                                                                              \
    EXPORTED int __openat##bits##_2(int at, const char *path, int flags) {                         \
        return NEXT(__openat##bits##_2)(at, ASK(question_of_flags(flags), at, path), flags);       \
    }                                                                                              \
    EXPORTED int creat##bits(const char *path, mode_t mode) {                                      \
        return NEXT(creat##bits)(ASK(ASK_REPLACE, AT_FDCWD, path), mode);                          \
    }                                                                                              \
    EXPORTED FILE *fopen##bits(const char *path, const char *mode) {                               \
        return NEXT(fopen##bits)(ASK(question_of_mode(mode), AT_FDCWD, path), mode);               \
    }                                                                                              \
    EXPORTED FILE *freopen##bits(const char *path, const char *mode, FILE *stream) {               \
        return NEXT(freopen##bits)(ASK(question_of_mode(mode), AT_FDCWD, path), mode, stream);     \
    }                                                                                              \
    EXPORTED int mkstemp##bits(char *pattern) {                                                    \
        return temporary_tell(pattern, NEXT(mkstemp##bits)(pattern));                              \
    }                                                                                              \
    EXPORTED int mkostemp##bits(char *pattern, int flags) {                                        \
        return temporary_tell(pattern, NEXT(mkostemp##bits)(pattern, flags));                      \
    }                                                                                              \
    EXPORTED int mkstemps##bits(char *pattern, int suffix) {                                       \
        return temporary_tell(pattern, NEXT(mkstemps##bits)(pattern, suffix));                     \
    }                                                                                              \
    EXPORTED int mkostemps##bits(char *pattern, int suffix, int flags) {                           \
        return temporary_tell(pattern, NEXT(mkostemps##bits)(pattern, suffix, flags));             \
    }

static int temporary_tell(const char *path, int fd) {
    temporary_note();
    if (fd >= 0)
        tell_path(ASK_MADE, AT_FDCWD, path);
    return fd;
}

OPENING_FUNCTIONS()
OPENING_FUNCTIONS(64)

// The file is opened later, by the child, where this library cannot see it.
EXPORTED int posix_spawn_file_actions_addopen(posix_spawn_file_actions_t *actions, int fd,
                                              const char *path, int flags, mode_t mode) {
    path = ASK(question_of_flags(flags), AT_FDCWD, path);
    return NEXT(posix_spawn_file_actions_addopen)(actions, fd, path, flags, mode);
}

// A call that restricts where its path may lead would refuse to be redirected.
static const char *ask_openat2(int at, const char *path, const OpenHow *how, PathSpace *space) {
    Question question = question_of_flags((int)how->flags);
    if (!how->resolve)
        return ask_path(question, at, path, space);
    tell_path(question == ASK_READ ? ASK_LOAD : question, at, path);
    return path;
}

// The runtimes of Julia, Node and Rust make some calls by number. Any call has at most six
// arguments, and to pass on more than were given does no harm.
EXPORTED long syscall(long number, ...) {
    union {
        long number;
        const char *path;
        const OpenHow *how;
    } words[6];
    va_list rest;
    va_start(rest, number);
    for (int i = 0; i < 6; i++)
        words[i].number = va_arg(rest, long);
    va_end(rest);
    int at = (int)words[0].number;
    if (number == SYS_openat)
        words[1].path = ASK(question_of_flags((int)words[2].number), at, words[1].path);
    else if (number == SYS_openat2 && words[2].how)
        words[1].path = ask_openat2(at, words[1].path, words[2].how, alloca(sizeof(PathSpace)));
    else if (number == SYS_statx || number == SYS_newfstatat)
        words[1].path = ASK(ASK_LOOK, at, words[1].path);
    else if (number == SYS_getdents64)
        tell_path(ASK_LIST, at, ".");
    else if (number == SYS_renameat2)
        tell_paths(question_of_rename((unsigned)words[4].number), at, words[1].path,
                   (int)words[2].number, words[3].path);
    return next_syscall()(number, words[0].number, words[1].number, words[2].number,
                          words[3].number, words[4].number, words[5].number);
}
