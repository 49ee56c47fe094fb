// The least that a cold build must do to keep its promises: read each source, write its output
// without a name, log it in the manifest, link it into place, and take its stamp. It uses two
// threads.
// usage: floor_build SOURCES OUTPUTS COUNT SIZE, where OUTPUTS is an empty folder.

#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK_SIZE = 64 * 1024, MANIFEST_LINE = 60 };

typedef struct {
    int sources, outputs, manifest;
    long count, size;
    atomic_long next, threads;
    atomic_bool has_failed;
} Build;

// Before Linux 6.10, only root may link a descriptor.
static bool output_link(int file, int folder, const char *name) {
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    return linkat(file, "", folder, name, AT_EMPTY_PATH) == 0 ||
           linkat(AT_FDCWD, path, folder, name, AT_SYMLINK_FOLLOW) == 0;
}

static bool output_make(const Build *build, int own, long number, char *block) {
    char name[32];
    snprintf(name, sizeof name, "s%06ld.mod", number);
    struct stat status;
    int source = openat(build->sources, name, O_RDONLY | O_CLOEXEC);
    if (fstat(source, &status) != 0 || read(source, block, BLOCK_SIZE) <= 0 || close(source) != 0)
        return false;
    int file = openat(own, ".", O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
    return write(file, block, (size_t)build->size) == build->size &&
           write(build->manifest, block, MANIFEST_LINE) == MANIFEST_LINE &&
           output_link(file, build->outputs, name) && fstat(file, &status) == 0 && close(file) == 0;
}

static void *outputs_make(void *context) {
    Build *build = context;
    char block[BLOCK_SIZE] = "", name[32];
    snprintf(name, sizeof name, ".%ld", build->threads++);
    mkdirat(build->outputs, name, 0777);
    int own = openat(build->outputs, name, O_RDONLY | O_CLOEXEC);
    for (long number; !build->has_failed && (number = build->next++) < build->count;)
        if (!output_make(build, own, number, block))
            build->has_failed = true;
    return NULL;
}

int main(int argc, char **argv) {
    if (argc != 5 || strtol(argv[4], NULL, 10) > BLOCK_SIZE) {
        fputs("usage: floor_build SOURCES OUTPUTS COUNT SIZE\n", stderr);
        return 2;
    }
    Build build = {open(argv[1], O_RDONLY | O_CLOEXEC), open(argv[2], O_RDONLY | O_CLOEXEC),
                   .count = strtol(argv[3], NULL, 10), .size = strtol(argv[4], NULL, 10)};
    build.manifest = openat(build.outputs, ".manifest", O_WRONLY | O_CREAT | O_APPEND, 0666);
    pthread_t other;
    if (pthread_create(&other, NULL, outputs_make, &build) != 0)
        return 1;
    outputs_make(&build);
    pthread_join(other, NULL);
    if (build.has_failed)
        fputs("floor_build: a source cannot be read, or an output written\n", stderr);
    return build.has_failed;
}
