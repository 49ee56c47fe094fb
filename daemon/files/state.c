#include "daemon/files/state.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

#include "base/file.h"
#include "expander/mentions.h"
#include "project/references.h"

enum { LARGEST_SCAN = 256 << 20, LARGEST_KEPT = 1024 };

NodeKind kind_of_mode(mode_t mode) {
    return S_ISREG(mode)   ? NODE_FILE
           : S_ISDIR(mode) ? NODE_FOLDER
           : S_ISLNK(mode) ? NODE_LINK
                           : NODE_SPECIAL;
}

bool error_is_transient(int error) {
    return error == EMFILE || error == ENFILE || error == ENOMEM || error == EIO || error == ESTALE;
}

static FileState state_of_status(const struct stat *status, Detail detail) {
    Stamp stamp = stamp_of(status);
    return (FileState){.stamp = stamp,
                       .kind = kind_of_mode(status->st_mode),
                       .detail = detail,
                       .settled = stamp_is_settled(stamp, COARSE_TICK),
                       .hard_linked = S_ISREG(status->st_mode) && status->st_nlink > 1};
}

static FileState state_of_path(int at, const char *path, Detail detail) {
    struct stat status;
    if (fstatat(at, path, &status, AT_SYMLINK_NOFOLLOW) == 0)
        return state_of_status(&status, detail);
    if (errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG)
        return (FileState){.kind = NODE_ABSENT, .detail = detail, .settled = true};
    return (FileState){.kind = NODE_UNREACHABLE, .detail = detail, .error = errno};
}

NodeKind kind_at(int at, const char *path) {
    return state_of_path(at, path, DETAIL_NAME).kind;
}

static void keep_text(FileState *state, Slice text) {
    if (text.size)
        state->text = (Slice){slice_copy(text), text.size};
}

static void digest(FileState *state, Slice bytes) {
    state->hash = hash_of(bytes);
    Buffer found = {0};
    if (state->detail == DETAIL_REFERENCES)
        references_scan(bytes, MATLAB_SCRIPT, &found);
    else if (state->detail > DETAIL_HASH)
        state->binary = !mentions_scan(
            bytes, state->detail == DETAIL_DYNARE ? DIALECT_DYNARE : DIALECT_CONTINUO, &found);
    keep_text(state, buffer_slice(&found));
    buffer_free(&found);
}

// With no `bytes`, the file is only hashed, whatever its size.
static FileState state_of_file(int at, const char *path, Detail detail, uint64_t limit,
                               Buffer *bytes) {
    int fd;
    struct stat status = {0};
    int error = file_open(at, path, &fd, &status);
    if (error)
        return (FileState){.kind = NODE_FILE, .detail = detail, .error = error};
    FileState state = state_of_status(&status, detail);
    if (!bytes)
        state.error = hash_stream(fd, &state.hash);
    else if (!(state.error = file_read_open(fd, &status, limit, bytes)))
        digest(&state, buffer_slice(bytes));
    close(fd);
    state.settled &= !state.error;
    return state;
}

FileState state_read(const char *path, Detail detail, uint64_t limit, Buffer *bytes) {
    return state_of_file(AT_FDCWD, path, detail, limit, bytes);
}

static void read_link(FileState *state, int at, const char *path) {
    char target[PATH_MAX];
    ssize_t size = readlinkat(at, path, target, sizeof target);
    if (size <= 0) {
        *state = (FileState){.kind = NODE_UNREACHABLE, .detail = state->detail, .error = errno};
        return;
    }
    keep_text(state, (Slice){target, (size_t)size});
    state->hash = hash_of(state->text);
}

// A small source's bytes share a block with the text. In blocks of their own, they would leave
// holes between the texts once they are freed, each too small for a trace.
static void keep_bytes(FileState *state, Slice bytes) {
    size_t end = state->text.size;
    char *block = memory_resize((char *)state->text.data, end + 1 + bytes.size);
    block[end] = '\0';
    memcpy(block + end + 1, bytes.data, bytes.size);
    state->text.data = block;
    state->kept = (uint16_t)bytes.size;
}

static FileState with_contents(FileState state, int at, const char *path, bool keeps_bytes) {
    if (state.kind == NODE_LINK)
        read_link(&state, at, path);
    if (state.kind != NODE_FILE || state.detail < DETAIL_HASH)
        return state;
    Buffer bytes = {0};
    bool scanned = state.detail > DETAIL_HASH && state.stamp.size <= LARGEST_SCAN;
    state = state_of_file(at, path, state.detail, LARGEST_SCAN, scanned ? &bytes : NULL);
    if (keeps_bytes && !state.error && bytes.size && bytes.size <= LARGEST_KEPT)
        keep_bytes(&state, buffer_slice(&bytes));
    buffer_free(&bytes);
    return state;
}

FileState state_take(int at, const char *path, Detail detail) {
    return with_contents(state_of_path(at, path, detail), at, path, false);
}

FileState state_take_for_parsing(int at, const char *path, Detail detail) {
    return with_contents(state_of_path(at, path, detail), at, path, true);
}

bool state_give_bytes(FileState *state, uint64_t limit, Buffer *bytes) {
    if (!state->kept || state->kept > limit)
        return false;
    FileState old = *state;
    buffer_add(bytes, (Slice){old.text.data + old.text.size + 1, old.kept});
    state->text = (Slice){0};
    state->kept = 0;
    keep_text(state, old.text);
    state_free(&old);
    return true;
}

bool state_renew(const FileState *old, int at, const char *path, bool distrust, FileState *fresh) {
    FileState outside = state_of_path(at, path, old->detail);
    if (!distrust && old->settled && old->kind == outside.kind &&
        stamp_equal(old->stamp, outside.stamp))
        return false;
    *fresh = with_contents(outside, at, path, false);
    return true;
}

void state_free(FileState *state) {
    free((char *)state->text.data);
    state->text = (Slice){0};
    state->kept = 0;
}
