#include "daemon/outputs/outdir.h"

#include <errno.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/file.h"
#include "base/os/files.h"
#include "base/os/mounts.h"
#include "base/parallel.h"
#include "base/path.h"

#define GIT_IGNORE_TEXT "# modmacro made this folder. To keep it in git, delete this file.\n*\n"

void outdir_init(Outdir *outdir, const char *path) {
    *outdir = (Outdir){
        .path = string_copy(path), .lock = PTHREAD_MUTEX_INITIALIZER, .fd = -1, .lock_fd = -1};
    manifest_init(&outdir->manifest, outdir->path);
}

void outdir_free(Outdir *outdir) {
    outdir_close(outdir);
    manifest_free(&outdir->manifest);
    free(outdir->path);
}

static void release(Outdir *outdir) {
    file_close(&outdir->fd);
    file_close(&outdir->lock_fd);
    revalidator_free(&outdir->revalidator);
    spellings_free(&outdir->spellings);
}

// The folders are shared among the workers. Each has the server asked about its own file.
void outdir_revalidate(Outdir *outdir, const char *path) {
    if (!outdir->is_cached)
        return;
    char *absolute = path_join(outdir->path, path), *folder = path_folder(absolute);
    mutex_lock_briefly(&outdir->lock);
    revalidate(&outdir->revalidator, folder);
    pthread_mutex_unlock(&outdir->lock);
    os_revalidate(AT_FDCWD, absolute);
    free(folder);
    free(absolute);
}

static void revalidate_own(const Outdir *outdir, const char *path) {
    char *absolute = path_join(outdir->path, path);
    path_revalidate(absolute);
    free(absolute);
}

// The lock is on a file, not on the folder, because only that holds between the clients of an NFS
// server. Returns what manifest_load does, ELOOP when our own folder is a link, or ECANCELED.
static int acquire(Outdir *outdir) {
    struct stat own;
    if (outdir->is_cached)
        revalidate_own(outdir, LOCK_PATH);
    outdir->fd = os_open_handle(AT_FDCWD, outdir->path, O_DIRECTORY);
    if (outdir->fd < 0 && errno != ENOENT)
        return errno;
    if (outdir->fd >= 0 && fstatat(outdir->fd, OWN_FOLDER, &own, AT_SYMLINK_NOFOLLOW) == 0) {
        if (!S_ISDIR(own.st_mode))
            return ELOOP;
        outdir->lock_fd =
            openat(outdir->fd, LOCK_PATH, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
        Wait wait = {outdir->waiter, "another modmacro, which is writing in", outdir->path};
        if (wait_for_lock(wait, outdir->lock_fd, LOCK_EX) != 0)
            return ECANCELED;
    }
    if (outdir->is_cached) {
        revalidate_own(outdir, MANIFEST_PATH);
        revalidate_own(outdir, PINS_FOLDER);
    }
    if (!manifest_is_outdated(&outdir->manifest))
        return 0;
    outdir->ignores_case = layout_ignores_case(outdir->path);
    outdir->reloaded = true;
    return manifest_load(&outdir->manifest);
}

static bool holds_anything_else(const char *folder) {
    Strings names = {0};
    file_list(folder, &names);
    bool others = names.count > (size_t)strings_contain(&names, OWN_FOLDER) +
                                    strings_contain(&names, GIT_IGNORE_NAME);
    strings_free(&names);
    return others;
}

static bool has_sources_in(const Outdir *outdir, const char *root) {
    bool found = false;
    map_each (ManifestEntry, entry, &outdir->manifest.entries) {
        char *source = found ? NULL : path_join(root, entry->source);
        found = found || access(source, F_OK) == 0;
        free(source);
    }
    return found;
}

// The manifest may name another root only because the project or this folder has moved. That root
// then has none of the sources, and the folder is taken over.
static char *check_owner(Outdir *outdir) {
    const char *owner = outdir->manifest.root;
    if (strcmp(owner, outdir->root) == 0)
        return NULL;
    if (has_sources_in(outdir, owner))
        return string_format(
            "it holds the outputs of another project, %s; choose another folder with -o", owner);
    manifest_rewrite(&outdir->manifest, outdir->root);
    return NULL;
}

static char *refusal(Outdir *outdir, int error, bool is_default) {
    switch (error) {
    case 0:
        return check_owner(outdir);
    case ENOENT:
        return is_default && holds_anything_else(outdir->path)
                   ? string_copy(
                         "it is not empty and has no manifest, so modmacro did not make it; "
                         "move it away, or choose another folder with -o")
                   : NULL;
    case EBADMSG: // outputs that are right will be recorded again, and others set aside
        return NULL;
    case EPROTONOSUPPORT:
        return string_copy("its manifest is from a later release of modmacro");
    case ELOOP:
        return string_copy("its " OWN_FOLDER " is not a folder");
    case ECANCELED:
        return string_copy("the daemon was stopped while it waited for the lock");
    default:
        return string_copy(file_error(error));
    }
}

Status outdir_open(Outdir *outdir, const char *root, bool is_default, Waiter waiter,
                   char **problem) {
    *problem = NULL;
    if (outdir->root)
        return STATUS_DONE;
    outdir->root = root;
    outdir->waiter = waiter;
    outdir->is_cached = os_mount_traits(outdir->path) & MOUNT_CACHED;
    int error = acquire(outdir);
    *problem = refusal(outdir, error, is_default);
    if (*problem || !outdir->manifest.root)
        release(outdir);
    if (!*problem)
        return STATUS_DONE;
    outdir->root = NULL;
    return error == 0 || error == ENOENT || error == ENOTDIR || error == EPROTONOSUPPORT
               ? STATUS_USAGE
               : STATUS_FAULT;
}

void outdir_close(Outdir *outdir) {
    manifest_close(&outdir->manifest);
    release(outdir);
    outdir->root = NULL;
    outdir->is_new = false;
}

// Only a folder that is new is kept out of git, since the user may be tracking any other.
static int make_folder(const Outdir *outdir) {
    int error = file_make_folders(outdir->path, 0777);
    char *path = path_join(outdir->path, GIT_IGNORE_NAME);
    if (!error)
        file_append(path, SLICE(GIT_IGNORE_TEXT));
    free(path);
    return error;
}

static void remove_git_ignore(const Outdir *outdir) {
    Hash hash;
    if (file_hash(outdir->fd, GIT_IGNORE_NAME, &hash) == 0 &&
        hash_equal(hash, hash_of(SLICE(GIT_IGNORE_TEXT))))
        unlinkat(outdir->fd, GIT_IGNORE_NAME, 0);
}

static int make_and_acquire(Outdir *outdir) {
    if (access(outdir->root, F_OK) != 0) // do not bring back a root that was deleted
        return errno;
    char *own = path_join(outdir->path, OWN_FOLDER);
    bool is_missing = access(outdir->path, F_OK) != 0;
    int error = is_missing ? make_folder(outdir) : 0;
    if (!error)
        error = file_make_folders(own, 0777);
    if (!error)
        error = acquire(outdir);
    outdir->is_new = is_missing && error == ENOENT; // or else another process has come first
    if (error == ENOENT || error == EBADMSG)
        error = manifest_rewrite(&outdir->manifest, outdir->root);
    if (error)
        release(outdir);
    free(own);
    outdir->reloaded = false;
    return error;
}

int outdir_make(Outdir *outdir) {
    mutex_lock_briefly(&outdir->lock);
    int error = outdir->fd >= 0 ? 0 : make_and_acquire(outdir);
    pthread_mutex_unlock(&outdir->lock);
    return error;
}

void outdir_remove_temporaries(const Outdir *outdir) {
    char *path = path_join(outdir->path, TEMPORARY_FOLDER);
    int folder = outdir->fd < 0 ? -1 : os_open_handle(AT_FDCWD, path, O_DIRECTORY | O_NOFOLLOW);
    Strings workers = {0};
    if (folder >= 0)
        file_list(path, &workers);
    array_each (worker, &workers) {
        int own = os_open_handle(folder, *worker, O_DIRECTORY | O_NOFOLLOW);
        if (own < 0)
            continue;
        unlinkat(own, TEMPORARY_NAME, 0);
        close(own);
        if (outdir->manifest.entries.count == 0)
            unlinkat(folder, *worker, AT_REMOVEDIR);
    }
    file_close(&folder);
    strings_free(&workers);
    free(path);
}

void outdir_remove_if_bare(Outdir *outdir) {
    if (outdir->fd < 0 || outdir->manifest.entries.count || holds_anything_else(outdir->path))
        return;
    manifest_close(&outdir->manifest);
    outdir_remove_temporaries(outdir);
    unlinkat(outdir->fd, TEMPORARY_FOLDER, AT_REMOVEDIR);
    unlinkat(outdir->fd, MANIFEST_PATH, 0);
    unlinkat(outdir->fd, LOCK_PATH, 0);
    unlinkat(outdir->fd, OWN_FOLDER, AT_REMOVEDIR);
    remove_git_ignore(outdir);
    rmdir(outdir->path);
}
