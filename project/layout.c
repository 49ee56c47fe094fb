#include "project/layout.h"

#include <unistd.h>

#include "base/path.h"
#include "base/text.h"
#include "project/file_kinds.h"

#define MANIFEST_START "modmacro-manifest 1\nroot "

const char *layout_point_output(const char *sweep_folder, const char *model) {
    char *model_folder = path_folder(model), *base = path_common(sweep_folder, model_folder);
    const char *output = path_within(base, model);
    free(model_folder);
    free(base);
    return output;
}

Slice layout_area(const char *path) {
    bool is_point = false;
    for (Slice rest = slice_of(path), name; slice_split(&rest, '/', &name);) {
        if (is_point)
            return slice_between(path, name.data + name.size);
        char *folder = rest.size && memchr(name.data, '.', name.size) ? slice_copy(name) : NULL;
        is_point = folder && file_is(folder, FILE_SWEEP);
        free(folder);
    }
    return SLICE("");
}

bool layout_ignores_case(const char *output_folder) {
    char *path = path_join(output_folder, ".MODMACRO"); // OWN_FOLDER, in capitals
    bool found = access(path, F_OK) == 0;
    free(path);
    return found;
}

char *layout_records(const char *output_folder, const char *scenario, const char *ending) {
    const char *runs = "/" RUNS_FOLDER "/";
    return STRING_JOIN(output_folder, runs, scenario, ending);
}

void manifest_add_line(Buffer *manifest, const ManifestEntry *entry) {
    buffer_add(manifest, (Slice){(char[]){(char)entry->kind, '\t'}, 2});
    buffer_add_string(manifest, hash_text(entry->hash).digits);
    buffer_add_char(manifest, '\t');
    buffer_add_string(manifest,
                      hash_is_none(entry->replaced) ? "-" : hash_text(entry->replaced).digits);
    buffer_add_char(manifest, '\t');
    manifest_add_path(manifest, entry->path);
    buffer_add_char(manifest, '\t');
    manifest_add_path(manifest, strcmp(entry->source, entry->path) == 0 ? "" : entry->source);
    buffer_add_char(manifest, '\n');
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
    char *path = slice_copy(field), *out = strchr(path, '\\');
    if (!out)
        return path;
    for (const char *in = out; *in; in++) {
        bool escaped = in[0] == '\\' && in[1];
        in += escaped;
        *out++ = (char)(escaped && *in == 't' ? '\t' : escaped && *in == 'n' ? '\n' : *in);
    }
    *out = '\0';
    return path;
}
