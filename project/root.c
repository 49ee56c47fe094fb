#include "project/root.h"

#include <limits.h>
#include <unistd.h>

#include "base/file.h"
#include "base/path.h"
#include "project/settings.h"

#define MANIFEST_START "modmacro-manifest 1\nroot "

// Unlike realpath, this asks nothing about the folders above `folder`.
char *path_resolve(const char *folder, const char *path) {
    char *joined = path_join(folder, path), *real = string_copy("/"), first_byte;
    for (Slice rest = slice_of(joined), part; slice_split(&rest, '/', &part);) {
        char *name = slice_copy(part);
        string_replace(&real, path_join_clean(real, name));
        free(name);
        bool is_link = !path_within(real, folder) && readlink(real, &first_byte, 1) > 0;
        char *behind_link = is_link ? realpath(real, NULL) : NULL;
        if (behind_link)
            string_replace(&real, behind_link);
    }
    free(joined);
    return real;
}

static bool folder_holds(const char *folder, const char *name) {
    char *path = path_join(folder, name);
    bool held = access(path, F_OK) == 0;
    free(path);
    return held;
}

// Replaces `*folder` with its parent, or with NULL when it has none.
static void folder_go_up(char **folder) {
    string_replace(folder, (*folder)[0] == '/' && (*folder)[1] ? path_folder(*folder) : NULL);
}

char *root_find_marked(const char *folder) {
    for (char *at = string_copy(folder); at; folder_go_up(&at))
        if (folder_holds(at, FLAGS_FILE) || folder_holds(at, DEFAULT_OUTPUT "/" MANIFEST_PATH))
            return at;
    return NULL;
}

char *root_find(const char *folder, const char *cwd) {
    char *root = root_find_marked(folder);
    return root ? root : string_copy(path_within(cwd, folder) ? cwd : folder);
}

static char *root_named_in(const char *output) {
    char *path = path_join(output, MANIFEST_PATH), head[3 * PATH_MAX];
    int fd;
    struct stat status;
    int error = file_open(AT_FDCWD, path, &fd, &status);
    free(path);
    if (error)
        return NULL;
    ssize_t size = read(fd, head, sizeof head);
    close(fd);
    return size > 0 ? manifest_take_head(&(Slice){head, (size_t)size}, output) : NULL;
}

char *root_of_output(const char *path, char **output) {
    for (*output = string_copy(path); *output; folder_go_up(output)) {
        char *root = root_named_in(*output);
        if (root)
            return root;
    }
    return NULL;
}

void manifest_add_head(Buffer *manifest, const char *output, const char *root) {
    char *way = path_relative(output, root);
    buffer_add_string(manifest, MANIFEST_START);
    manifest_add_path(manifest, way);
    buffer_add_char(manifest, '\n');
    free(way);
}

char *manifest_take_head(Slice *manifest, const char *output) {
    if (!slice_starts_with(*manifest, SLICE(MANIFEST_START)))
        return NULL;
    const char *start = manifest->data + strlen(MANIFEST_START);
    const char *end = manifest->data + manifest->size;
    const char *newline = memchr(start, '\n', (size_t)(end - start));
    if (!newline)
        return NULL;
    *manifest = slice_between(newline + 1, end);
    char *root = manifest_read_path(slice_between(start, newline));
    string_replace(&root, path_join_clean(output, root));
    return root;
}

void manifest_add_path(Buffer *manifest, const char *path) {
    for (size_t plain; *path; path += plain + (path[plain] != '\0')) {
        plain = strcspn(path, "\\\t\n");
        buffer_add(manifest, (Slice){path, plain});
        if (path[plain])
            buffer_add_string(manifest, path[plain] == '\t'   ? "\\t"
                                        : path[plain] == '\n' ? "\\n"
                                                              : "\\\\");
    }
}

char *manifest_read_path(Slice field) {
    char *path = slice_copy(field), *out = path;
    for (const char *in = path; *in; in++) {
        bool escaped = in[0] == '\\' && in[1];
        in += escaped;
        *out++ = (char)(escaped && *in == 't' ? '\t' : escaped && *in == 'n' ? '\n' : *in);
    }
    *out = '\0';
    return path;
}
