#include "daemon/files/sight.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

#include "base/file.h"
#include "expander/mentions.h"
#include "project/references.h"

enum { LARGEST_SCAN = 256 << 20 };

NodeKind kind_of_mode(mode_t mode) {
    return S_ISREG(mode)   ? NODE_FILE
           : S_ISDIR(mode) ? NODE_FOLDER
           : S_ISLNK(mode) ? NODE_LINK
                           : NODE_SPECIAL;
}

bool error_is_passing(int error) {
    return error == EMFILE || error == ENFILE || error == ENOMEM || error == EIO || error == ESTALE;
}

static Sight sight_of_status(const struct stat *status, Detail detail) {
    Stamp stamp = stamp_of(status);
    return (Sight){.stamp = stamp,
                   .kind = kind_of_mode(status->st_mode),
                   .detail = detail,
                   .settled = stamp_is_settled(stamp, COARSE_TICK),
                   .shared = S_ISREG(status->st_mode) && status->st_nlink > 1};
}

static Sight sight_of_path(int at, const char *path, Detail detail) {
    struct stat status;
    if (fstatat(at, path, &status, AT_SYMLINK_NOFOLLOW) == 0)
        return sight_of_status(&status, detail);
    if (errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG)
        return (Sight){.kind = NODE_ABSENT, .detail = detail, .settled = true};
    return (Sight){.kind = NODE_BARRED, .detail = detail, .error = errno};
}

NodeKind sight_kind(int at, const char *path) {
    return sight_of_path(at, path, DETAIL_NAME).kind;
}

static void keep_text(Sight *sight, Slice text) {
    if (text.size)
        sight->text = (Slice){slice_copy(text), text.size};
}

static void digest(Sight *sight, Slice bytes) {
    sight->hash = hash_of(bytes);
    Buffer found = {0};
    if (sight->detail == DETAIL_REFERENCES)
        references_scan(bytes, &found);
    else if (sight->detail > DETAIL_HASH)
        sight->binary = !mentions_scan(
            bytes, sight->detail == DETAIL_DYNARE ? DIALECT_DYNARE : DIALECT_CONTINUO, &found);
    keep_text(sight, buffer_slice(&found));
    buffer_free(&found);
}

// With no `bytes`, the file is only hashed, whatever its size.
static Sight sight_of_file(int at, const char *path, Detail detail, uint64_t limit, Buffer *bytes) {
    int fd;
    struct stat status = {0};
    int error = file_open(at, path, &fd, &status);
    if (error)
        return (Sight){.kind = NODE_FILE, .detail = detail, .error = error};
    Sight sight = sight_of_status(&status, detail);
    if (!bytes)
        sight.error = hash_stream(fd, &sight.hash);
    else if (!(sight.error = file_read_open(fd, &status, limit, bytes)))
        digest(&sight, buffer_slice(bytes));
    close(fd);
    sight.settled &= !sight.error;
    return sight;
}

Sight sight_read(const char *path, Detail detail, uint64_t limit, Buffer *bytes) {
    return sight_of_file(AT_FDCWD, path, detail, limit, bytes);
}

static void read_link(Sight *sight, int at, const char *path) {
    char target[PATH_MAX];
    ssize_t size = readlinkat(at, path, target, sizeof target);
    if (size <= 0) {
        *sight = (Sight){.kind = NODE_BARRED, .detail = sight->detail, .error = errno};
        return;
    }
    keep_text(sight, (Slice){target, (size_t)size});
    sight->hash = hash_of(sight->text);
}

static Sight with_contents(Sight sight, int at, const char *path) {
    if (sight.kind == NODE_LINK)
        read_link(&sight, at, path);
    if (sight.kind != NODE_FILE || sight.detail < DETAIL_HASH)
        return sight;
    Buffer bytes = {0};
    bool scanned = sight.detail > DETAIL_HASH && sight.stamp.size <= LARGEST_SCAN;
    sight = sight_of_file(at, path, sight.detail, LARGEST_SCAN, scanned ? &bytes : NULL);
    buffer_free(&bytes);
    return sight;
}

Sight sight_take(int at, const char *path, Detail detail) {
    return with_contents(sight_of_path(at, path, detail), at, path);
}

bool sight_renew(const Sight *old, int at, const char *path, bool distrust, Sight *fresh) {
    Sight outside = sight_of_path(at, path, old->detail);
    if (!distrust && old->settled && old->kind == outside.kind &&
        stamp_equal(old->stamp, outside.stamp))
        return false;
    *fresh = with_contents(outside, at, path);
    return true;
}

void sight_free(Sight *sight) {
    free((char *)sight->text.data);
    sight->text = (Slice){0};
}
