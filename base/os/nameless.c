#include "base/os/nameless.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdio.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "base/os/files.h"

// Having them is not enough: ZFS waits for the disk each time that one is named.
bool nameless_is_quick(int folder) {
    struct statfs system;
    return fstatfs(folder, &system) == 0 && system.f_type == EXT4_SUPER_MAGIC;
}

int nameless_create(int folder, mode_t mode) {
    return openat(folder, ".", O_WRONLY | O_TMPFILE | O_CLOEXEC, mode);
}

// Before Linux 6.10, only root may link a descriptor. Others must go by its path.
bool nameless_name(int fd, int folder, const char *name) {
    if (linkat(fd, "", folder, name, AT_EMPTY_PATH) == 0)
        return true;
    if (errno != ENOENT)
        return false;
    char path[sizeof OS_DESCRIPTORS "/2147483647"];
    snprintf(path, sizeof path, OS_DESCRIPTORS "/%d", fd);
    return linkat(AT_FDCWD, path, folder, name, AT_SYMLINK_FOLLOW) == 0;
}
