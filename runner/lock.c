#include "runner/lock.h"

#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "base/os/files.h"
#include "base/path.h"
#include "project/layout.h"
#include "project/pins.h"
#include "runner/process.h"

// Paths are taken from the output folder, which machines may mount in different places.
static int byte_lock(int fd, const Run *run, const char *path, short type) {
    const char *within = path_within(run->output_folder, path);
    off_t place = (off_t)(hash_key(slice_of(within ? within : path)) >> (66 - 8 * sizeof place));
    return os_lock_range(fd, type, place, 1);
}

static int lock_open(const char *output_folder, int *fd) {
    char *path = path_join(output_folder, RUNS_LOCK_PATH), *folder = path_folder(path);
    int error = file_make_folders(folder, 0777);
    *fd = error ? -1 : open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (!error && *fd < 0)
        error = errno;
    free(path);
    free(folder);
    return error;
}

// Until now, another machine may have been at work on the scenario.
static void files_revalidate(const Run *run) {
    if (!run->revalidator || !run->revalidator->has_met_network)
        return;
    revalidator_forget(run->revalidator);
    char *paths[] = {string_copy(run->output), run_log_path(run),
                     pins_folder(run->output_folder, path_within(run->output_folder, run->output))};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        revalidate(run->revalidator, paths[i]);
        free(paths[i]);
    }
}

int lock_take(const Run *run, bool together, int *lock) {
    int error = lock_open(run->output_folder, lock);
    if (!error)
        descriptor_raise(lock);
    if (!error)
        error = byte_lock(*lock, run, run->folder, together ? F_RDLCK : F_WRLCK);
    if (!error)
        error = byte_lock(*lock, run, run->output, F_WRLCK);
    if (!error || error == ENOLCK)
        files_revalidate(run);
    if (error) {
        lock_release(*lock);
        *lock = -1;
    }
    return error;
}

int lock_take_all(const char *output_folder, int *lock) {
    int error = lock_open(output_folder, lock);
    error = error ? error : os_lock_range(*lock, F_WRLCK, 0, 0);
    if (error)
        file_close(lock);
    return error;
}

bool lock_is_held(const char *output_folder, const char *output) {
    int lock, error = lock_open(output_folder, &lock);
    if (!error)
        error = byte_lock(lock, &(Run){.output_folder = output_folder}, output, F_RDLCK);
    lock_release(lock);
    return error == EAGAIN;
}

void lock_release(int lock) {
    if (lock < 0)
        return;
    os_lock_range(lock, F_UNLCK, 0, 0);
    close(lock);
}
