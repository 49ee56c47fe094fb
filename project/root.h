// Which project a path belongs to. Paths here are absolute, and results are the caller's to free.
#pragma once

#include "base/buffer.h"

#define DEFAULT_OUTPUT "build"
#define MANIFEST_PATH ".modmacro/manifest" // from an output folder

// `path` from `folder`, clean, with the symbolic links resolved in as much of it as exists.
// `folder` has none in it, or is empty.
char *path_resolve(const char *folder, const char *path);

// The nearest folder at or above `folder` that holds modmacro.flags or a build/ with a manifest, or
// NULL.
char *root_find_marked(const char *folder);
// That; else `cwd` when `folder` lies in it; else `folder`. Neither has a symbolic link in it.
char *root_find(const char *folder, const char *cwd);
// The root of the project whose output folder is or holds `path`, with that folder in `*output`;
// NULL when there is none.
char *root_of_output(const char *path, char **output);

// A manifest starts with two lines: its version, and the way from its folder to the root.
void manifest_add_head(Buffer *manifest, const char *output, const char *root);
// Cuts the head off `manifest`, and returns the root. NULL when it is not of this version.
char *manifest_take_head(Slice *manifest, const char *output);
// A path as a field of a manifest's line, with backslash, tab and newline escaped; and back.
void manifest_add_path(Buffer *manifest, const char *path);
char *manifest_read_path(Slice field);
