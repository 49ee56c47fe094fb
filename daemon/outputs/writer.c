#include "daemon/outputs/writer.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "base/os/files.h"
#include "base/os/mounts.h"
#include "base/os/nameless.h"
#include "base/parallel.h"
#include "base/path.h"
#include "project/pins.h"

enum { FOLDER_FLAGS = O_DIRECTORY | O_NOFOLLOW };

// What is at a path now.
typedef struct {
    bool exists;
    Hash hash; // none unless it is a regular file that can be read
    Stamp stamp;
} Present;

Writer *writers_new(Outdir *outdir, Tree *tree, unsigned count) {
    Writer *writers = memory_new(count * sizeof *writers);
    for (unsigned i = 0; i < count; i++)
        writers[i] = (Writer){outdir, tree, i, .folder = -1, .temporary = -1};
    return writers;
}

static void leave_folder(Writer *writer) {
    file_close(&writer->folder);
    string_replace(&writer->folder_path, NULL);
}

void writers_free(Writer *writers, unsigned count, Diagnostics *notes) {
    for (Writer *writer = writers; writer < writers + count; writer++) {
        leave_folder(writer);
        file_close(&writer->temporary);
        array_each (note, &writer->notes)
            array_push(notes, *note);
        array_free(&writer->notes);
    }
    free(writers);
}

static bool is_input(const Writer *writer, const char *path) {
    char *absolute = path_join(writer->outdir->path, path);
    mutex_lock_briefly(&writer->tree->lock);
    const Node *node = node_find(writer->tree->top, slice_of(absolute));
    bool input = node && node->state.detail >= DETAIL_HASH &&
                 (node->readers || node->interest || node->unsaved);
    pthread_mutex_unlock(&writer->tree->lock);
    free(absolute);
    return input;
}

// `path` is from the output folder, and its last component is in the folder `at`.
static int set_aside(Writer *writer, int at, const char *path) {
    char *aside;
    int error = file_rename_aside(at, path_name(path), &aside);
    char *absolute = path_join(writer->outdir->path, path);
    if (!error)
        array_push(&writer->notes,
                   diagnostic_new(SEVERITY_WARNING, absolute, 0,
                                  "this is not what modmacro wrote, so it was set aside as %s",
                                  aside));
    free(absolute);
    free(aside);
    return error;
}

// Sets aside a file or link that stands where a folder must be. Outputs that were verified through
// such a link go with it, so the pass must verify them again.
static int clear_way(Writer *writer, int at, const char *path) {
    mutex_lock_briefly(&writer->outdir->lock);
    writer->outdir->displaced = true;
    pthread_mutex_unlock(&writer->outdir->lock);
    int error = is_input(writer, path) ? ERROR_IS_INPUT : set_aside(writer, at, path);
    return error == ENOENT ? 0 : error;
}

// Opens one component, the last of `path`. With `make`, it is made a folder if it is not one.
static int open_step(Writer *writer, int at, const char *path, bool make, int *fd) {
    const char *name = path_name(path);
    if (writer->outdir->is_cached)
        os_revalidate(at, name);
    if ((*fd = os_open_handle(at, name, FOLDER_FLAGS)) >= 0)
        return faccessat(*fd, MANIFEST_PATH, F_OK, 0) == 0 ? ERROR_IS_TAKEN : 0;
    int error = !make              ? errno
                : errno == ENOTDIR ? clear_way(writer, at, path)
                : errno == ENOENT  ? 0
                                   : errno;
    if (!error && ((mkdirat(at, name, 0777) != 0 && errno != EEXIST) ||
                   (*fd = os_open_handle(at, name, FOLDER_FLAGS)) < 0))
        error = errno;
    return error;
}

static int open_folder(Writer *writer, Slice folder, bool make, int *fd) {
    int error = (*fd = fcntl(writer->outdir->fd, F_DUPFD_CLOEXEC, 0)) < 0 ? errno : 0;
    for (Slice rest = folder, name; !error && slice_split(&rest, '/', &name);) {
        char *path = slice_copy(slice_between(folder.data, name.data + name.size));
        int above = *fd;
        error = open_step(writer, above, path, make, fd);
        close(above);
        free(path);
    }
    if (error)
        file_close(fd);
    return error;
}

static int enter_folder_of(Writer *writer, const char *path, bool make) {
    Slice folder = slice_between(path, path_name(path));
    if (writer->folder_path && slice_equal(slice_of(writer->folder_path), folder))
        return 0;
    leave_folder(writer);
    int error = open_folder(writer, folder, make, &writer->folder);
    if (!error)
        writer->folder_path = slice_copy(folder);
    return error;
}

static int examine(const Writer *writer, const char *name, Present *present) {
    struct stat status;
    *present = (Present){0};
    if (writer->outdir->is_cached)
        os_revalidate(writer->folder, name);
    if (fstatat(writer->folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return errno == ENOENT ? 0 : errno;
    *present = (Present){.exists = true, .stamp = stamp_of(&status)};
    int error = S_ISREG(status.st_mode) ? file_hash(writer->folder, name, &present->hash) : 0;
    return error == EACCES ? 0 : error;
}

static int open_temporary_folder(Writer *writer) {
    if (writer->temporary >= 0)
        return 0;
    char *own = string_format(TEMPORARY_FOLDER "/%u", writer->worker);
    int error = open_folder(writer, slice_of(own), true, &writer->temporary);
    free(own);
    writer->uses_nameless = !error && nameless_is_quick(writer->temporary);
    return error;
}

static mode_t mode_of(const FileWrite *put) {
    return put->is_program ? 0777 : 0666;
}

static int create_temporary(Writer *writer, mode_t mode, int *fd) {
    int error = open_temporary_folder(writer);
    if (error)
        return error;
    int flags = O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC;
    *fd = openat(writer->temporary, TEMPORARY_NAME, flags, mode);
    if (*fd < 0 && errno == EEXIST && unlinkat(writer->temporary, TEMPORARY_NAME, 0) == 0)
        *fd = openat(writer->temporary, TEMPORARY_NAME, flags, mode);
    return *fd < 0 ? errno : 0;
}

// A copy is hashed once it is made, since its source may change under it.
static int write_temporary(Writer *writer, FileWrite *put) {
    int fd, error = create_temporary(writer, mode_of(put), &fd);
    if (error)
        return error;
    error = put->from ? file_fill(fd, put->from) : file_write_stream(fd, put->bytes);
    if (!error && put->from)
        error = lseek(fd, 0, SEEK_SET) == 0 ? hash_stream(fd, &put->entry.hash) : errno;
    return close(fd) != 0 && !error ? errno : error;
}

static ManifestEntry recorded(Writer *writer, const char *path) {
    mutex_lock_briefly(&writer->outdir->lock);
    const ManifestEntry *entry = manifest_find(&writer->outdir->manifest, path);
    ManifestEntry copy = entry ? *entry : (ManifestEntry){0};
    pthread_mutex_unlock(&writer->outdir->lock);
    return copy;
}

static int record(Writer *writer, ManifestEntry entry) {
    mutex_lock_briefly(&writer->outdir->lock);
    int error = manifest_record(&writer->outdir->manifest, entry);
    pthread_mutex_unlock(&writer->outdir->lock);
    return error;
}

static int claim_spelling(Writer *writer, FileWrite *put) {
    Outdir *outdir = writer->outdir;
    if (!outdir->ignores_case)
        return 0;
    mutex_lock_briefly(&outdir->lock);
    put->twin = spellings_claim(&outdir->spellings, &outdir->manifest, &put->entry);
    pthread_mutex_unlock(&outdir->lock);
    return put->twin ? ERROR_IS_TWIN : 0;
}

// Files are removed only while no worker runs.
static int disown(Writer *writer, const char *path) {
    spellings_free(&writer->outdir->spellings);
    return record(writer, (ManifestEntry){ENTRY_REMOVED, .path = path, .source = path});
}

// The quick way to write an output, which works only where there is no file. After any failure it
// is left to `install`, which can do without it, and knows what to report. A program is left to it
// too, since one that is still open for writing cannot be run.
static bool install_new(Writer *writer, FileWrite *put) {
    if (put->from || put->is_program || open_temporary_folder(writer) != 0 ||
        !writer->uses_nameless)
        return false;
    int fd = nameless_create(writer->temporary, mode_of(put));
    put->entry.replaced = (Hash){0};
    bool is_done = fd >= 0 && file_write_stream(fd, put->bytes) == 0 &&
                   record(writer, put->entry) == 0 &&
                   nameless_name(fd, writer->folder, path_name(put->entry.path));
    struct stat status;
    if (is_done && fstat(fd, &status) == 0)
        put->stamp = stamp_of(&status);
    file_close(&fd);
    writer->uses_nameless = is_done;
    return is_done;
}

static int install(Writer *writer, FileWrite *put, Present present) {
    const char *path = put->entry.path, *name = path_name(path);
    ManifestEntry old = recorded(writer, path);
    bool ours = entry_owns(&old, present.hash) ||
                (!hash_is_none(put->expendable) && hash_equal(put->expendable, present.hash));
    put->entry.replaced = ours ? present.hash : (Hash){0};
    int error =
        present.exists && is_input(writer, path) ? ERROR_IS_INPUT : write_temporary(writer, put);
    if (!error && present.exists && !ours)
        error = set_aside(writer, writer->folder, path);
    if (!error)
        error = record(writer, put->entry);
    if (!error && ours)
        pins_add(writer->outdir->path, path);
    if (!error && ours)
        error = renameat(writer->temporary, TEMPORARY_NAME, writer->folder, name) == 0 ? 0 : errno;
    else if (!error)
        error = os_rename_to_new(writer->temporary, TEMPORARY_NAME, writer->folder, name);
    if (error && writer->temporary >= 0)
        unlinkat(writer->temporary, TEMPORARY_NAME, 0);
    struct stat status;
    if (!error && fstatat(writer->folder, name, &status, AT_SYMLINK_NOFOLLOW) == 0)
        put->stamp = stamp_of(&status);
    // A copy is not read again to verify it, so the manifest must show that the rename took place.
    put->entry.replaced = (Hash){0};
    return !error && ours && put->from ? record(writer, put->entry) : error;
}

// An output that is already right is taken as ours, as it would be after a rewrite. So is a copy
// that was ours before. Any other file that equals a source may be a result, made by hand and
// copied back among the sources.
static int keep(Writer *writer, FileWrite *put, Present present) {
    ManifestEntry old = recorded(writer, put->entry.path);
    put->stamp = present.stamp;
    if (put->from && !old.kind)
        return 0;
    if (hash_equal(old.hash, present.hash) && hash_is_none(old.replaced) &&
        old.kind == put->entry.kind)
        return 0;
    return is_input(writer, put->entry.path) ? ERROR_IS_INPUT : record(writer, put->entry);
}

// In an output folder that this pass has made, there is only what the manifest lists.
static bool is_surely_absent(Writer *writer, const char *path) {
    return writer->outdir->is_new && !recorded(writer, path).kind;
}

PutResult writer_put(Writer *writer, FileWrite *put) {
    if (!put->from)
        put->entry.hash = hash_of(put->bytes);
    if ((put->error = outdir_make(writer->outdir)) || (put->error = claim_spelling(writer, put)) ||
        (put->error = enter_folder_of(writer, put->entry.path, true)))
        return PUT_FAILED;
    if (is_surely_absent(writer, put->entry.path) && install_new(writer, put))
        return PUT_WRITTEN;
    Present present;
    if ((put->error = examine(writer, path_name(put->entry.path), &present)))
        return PUT_FAILED;
    if (!present.exists && install_new(writer, put))
        return PUT_WRITTEN;
    bool same = !hash_is_none(present.hash) && hash_equal(present.hash, put->entry.hash);
    put->error = same ? keep(writer, put, present) : install(writer, put, present);
    return put->error ? PUT_FAILED : same ? PUT_UNCHANGED : PUT_WRITTEN;
}

static void remove_empty_folders(Writer *writer, const char *path) {
    char *folder = string_copy(path);
    for (char *slash; (slash = strrchr(folder, '/'));) {
        *slash = '\0';
        if (unlinkat(writer->outdir->fd, folder, AT_REMOVEDIR) != 0)
            break;
        leave_folder(writer);
    }
    free(folder);
}

bool writer_remove(Writer *writer, const ManifestEntry *entry) {
    const char *name = path_name(entry->path);
    Present present = {0};
    int error = enter_folder_of(writer, entry->path, false);
    error = error == ENOENT || error == ENOTDIR ? 0
            : error                             ? error
                                                : examine(writer, name, &present);
    bool ours = !error && entry_owns(entry, present.hash) && !is_input(writer, entry->path);
    if (ours)
        pins_add(writer->outdir->path, entry->path);
    if (ours && unlinkat(writer->folder, name, 0) != 0)
        error = errno;
    char *absolute = path_join(writer->outdir->path, entry->path);
    if (error)
        array_push(&writer->notes, diagnostic_new(SEVERITY_WARNING, absolute, 0,
                                                  "cannot remove it: %s", file_error(error)));
    else if (present.exists && !ours)
        array_push(&writer->notes,
                   diagnostic_new(SEVERITY_WARNING, absolute, 0,
                                  "this is no longer built, but it has been edited, so it stays"));
    free(absolute);
    if (!error && ours)
        remove_empty_folders(writer, entry->path);
    if (!error)
        disown(writer, entry->path);
    return !error && ours;
}

static const char *error_text(int error) {
    return error == ERROR_IS_INPUT   ? "it is one of the project's inputs"
           : error == ERROR_IS_TWIN  ? "another has that name, in a folder that ignores letter case"
           : error == ERROR_IS_TAKEN ? "its place is in another output folder"
                                     : file_error(error);
}

Diagnostic writer_error(const Writer *writer, const FileWrite *put) {
    char *absolute = path_join(writer->outdir->path, put->entry.path);
    Diagnostic error =
        diagnostic_new(SEVERITY_ERROR, absolute, 0, "cannot write it: %s", error_text(put->error));
    if (put->twin)
        diagnostic_add_note(&error, NULL, 0, 0, "%s came first; give one of the two another name",
                            put->twin);
    free(absolute);
    return error;
}
