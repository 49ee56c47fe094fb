#include "base/os/process.h"

#include <link.h>
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/file.h"

char *os_own_program(void) {
    return realpath("/proc/self/exe", NULL);
}

unsigned os_cores(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (unsigned)CPU_COUNT(&cores) : 1;
}

int os_thread_id(void) {
    return (int)syscall(SYS_gettid);
}

uintptr_t os_stack_end(void) {
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        return 0;
    void *end;
    size_t size;
    pthread_attr_getstack(&attributes, &end, &size);
    pthread_attr_destroy(&attributes);
    return (uintptr_t)end;
}

bool os_end_with_parent(int signal) {
    return prctl(PR_SET_PDEATHSIG, signal) == 0;
}

bool os_adopt_orphans(bool adopts) {
    return prctl(PR_SET_CHILD_SUBREAPER, (unsigned long)adopts) == 0;
}

size_t os_process_threads(pid_t process) {
    char *folder = string_format("/proc/%d/task", (int)process);
    Strings threads = {0};
    file_list(folder, &threads);
    size_t count = threads.count;
    strings_free(&threads);
    free(folder);
    return count;
}

bool os_peer_is_us(int socket) {
    struct ucred peer;
    socklen_t size = sizeof peer;
    return getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == geteuid();
}

pid_t os_peer_process(int socket) {
    struct ucred peer;
    socklen_t size = sizeof peer;
    return getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 ? peer.pid : 0;
}

Strings os_process_words(pid_t process) {
    char *path = string_format("/proc/%d/cmdline", (int)process);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    Buffer text = {0};
    Strings words = {0};
    if (fd >= 0 && file_read_stream(fd, UINT32_MAX, &text) == 0)
        for (Slice rest = buffer_slice(&text), word; slice_split(&rest, '\0', &word);)
            array_push(&words, slice_copy(word));
    file_close(&fd);
    buffer_free(&text);
    free(path);
    return words;
}

pid_t os_process_parent(pid_t process) {
    char *path = string_format("/proc/%d/status", (int)process);
    Buffer text = {0};
    file_read(AT_FDCWD, path, UINT32_MAX, &text);
    const char *line = strstr(buffer_string(&text), "\nPPid:");
    pid_t parent = line ? (pid_t)strtol(line + strlen("\nPPid:"), NULL, 10) : 0;
    buffer_free(&text);
    free(path);
    return parent;
}

void os_thread_own_umask(void) {
    unshare(CLONE_FS);
}

char *os_descriptor_path(int fd) {
    return string_format("/proc/%d/fd/%d", (int)getpid(), fd);
}

static bool starts_as_windows_program(int fd) {
    char start[2];
    return read(fd, start, sizeof start) == sizeof start && memcmp(start, "MZ", sizeof start) == 0;
}

bool os_program_is_for_windows(const char *path) {
    int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    bool is_for_windows = fd >= 0 && starts_as_windows_program(fd);
    file_close(&fd);
    return is_for_windows;
}

// A program that names no interpreter is static.
bool os_program_ignores_preload(const char *path) {
    int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0)
        return false;
    ElfW(Ehdr) head;
    struct stat status;
    bool ignores = pread(fd, &head, sizeof head, 0) == sizeof head &&
                   memcmp(head.e_ident, ELFMAG, SELFMAG) == 0;
    bool is_plain = fstat(fd, &status) == 0 && !(status.st_mode & (S_ISUID | S_ISGID));
    for (size_t i = 0; ignores && is_plain && i < head.e_phnum; i++) {
        ElfW(Phdr) part;
        off_t at = (off_t)(head.e_phoff + i * sizeof part);
        ignores = pread(fd, &part, sizeof part, at) != sizeof part || part.p_type != PT_INTERP;
    }
    ignores = ignores || starts_as_windows_program(fd);
    close(fd);
    return ignores;
}

void os_release_memory(void) {
    malloc_trim(0);
}

void os_use_one_heap(void) {
    mallopt(M_ARENA_MAX, 1);
}
