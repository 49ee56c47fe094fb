// Each scenario and each folder is one byte of OUTPUT_FOLDER/.modmacro/runs.lock, placed by its
// hash. Such locks work over NFS, leave no litter, and end with the last process that holds them.

#include "client/run/lock.h"

#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "base/path.h"

// Paths are taken from the output folder, which machines may mount in different places.
static int byte_lock(int fd, const Job *job, const char *path, short type) {
    const char *within = path_within(job->build_folder, path);
    off_t place = (off_t)(hash_key(slice_of(within ? within : path)) >> (66 - 8 * sizeof place));
    struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = place, .l_len = 1};
    if (fcntl(fd, F_OFD_SETLK, &range) == 0)
        return 0;
    if (errno == EACCES)
        return EAGAIN;
    return errno == ENOSYS || errno == EOPNOTSUPP || errno == EINVAL ? ENOLCK : errno;
}

static int lock_open(const Job *job, int *fd) {
    char *folder = path_join(job->build_folder, ".modmacro");
    char *path = path_join(folder, "runs.lock");
    int error = file_make_folders(folder, 0777);
    *fd = error ? -1 : open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (!error && *fd < 0)
        error = errno;
    free(path);
    free(folder);
    return error;
}

int lock_take(const Job *job, bool together, int *lock) {
    int error = lock_open(job, lock);
    if (!error)
        error = byte_lock(*lock, job, job->folder, together ? F_RDLCK : F_WRLCK);
    if (!error)
        error = byte_lock(*lock, job, job->output, F_WRLCK);
    if (error) {
        lock_release(*lock);
        *lock = -1;
    }
    return error;
}

void lock_release(int lock) {
    if (lock < 0)
        return;
    fcntl(lock, F_OFD_SETLK, &(struct flock){.l_type = F_UNLCK, .l_whence = SEEK_SET});
    close(lock);
}
