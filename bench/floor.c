// The least that any expander must do: read the input, write the output and rename it into place.
// usage: floor INPUT OUTPUT SIZE, where SIZE is the number of bytes to write.

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { BLOCK_SIZE = 128 * 1024 };

static bool input_read(const char *path, char *block) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t count = 1;
    while (count > 0)
        count = read(file, block, BLOCK_SIZE);
    return close(file) == 0 && count == 0;
}

static bool output_write(const char *path, const char *block, ssize_t size) {
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (file < 0)
        return false;
    while (size > 0) {
        ssize_t count = write(file, block, size < BLOCK_SIZE ? (size_t)size : BLOCK_SIZE);
        if (count <= 0)
            break;
        size -= count;
    }
    return close(file) == 0 && size == 0;
}

int main(int argc, char **argv) {
    if (argc != 4) {
        fputs("usage: floor INPUT OUTPUT SIZE\n", stderr);
        return 2;
    }
    static char block[BLOCK_SIZE];
    char temporary[PATH_MAX];
    snprintf(temporary, sizeof temporary, "%s.tmp", argv[2]);
    if (input_read(argv[1], block) && output_write(temporary, block, strtol(argv[3], NULL, 10)) &&
        rename(temporary, argv[2]) == 0)
        return 0;
    perror("floor");
    return 1;
}
