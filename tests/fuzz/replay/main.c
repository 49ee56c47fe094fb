// Stands in for libFuzzer: gives a target every file at or below the paths that it is called with.
#include <ftw.h>
#include <stdio.h>

#include "base/file.h"
#include "tests/fuzz/target.h"

enum { OPEN_FOLDERS = 16 };

static int file_replay(const char *path, const struct stat *status, int kind) {
    (void)status;
    if (kind != FTW_F)
        return 0;
    fprintf(stderr, "%s\n", path);
    Buffer bytes = {0};
    int error = file_read(AT_FDCWD, path, UINT32_MAX, &bytes);
    if (!error)
        LLVMFuzzerTestOneInput((const uint8_t *)buffer_slice(&bytes).data, bytes.size);
    buffer_free(&bytes);
    return error;
}

int main(int count, char **paths) {
    for (int i = 1; i < count; i++)
        if (ftw(paths[i], file_replay, OPEN_FOLDERS) != 0) {
            fprintf(stderr, "cannot read all of %s\n", paths[i]);
            return 1;
        }
    return 0;
}
