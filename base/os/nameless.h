// A file that is made without a name, and gets one once it is whole. That is less work for the file
// system than a temporary name and a rename, but it can only add a file, never replace one.
#pragma once

#include <stdbool.h>
#include <sys/types.h>

// Whether such files are known to be the quicker way in this open folder.
bool nameless_is_quick(int folder);
// Opens one for writing, on the file system of `folder`. Returns -1 on failure.
int nameless_create(int folder, mode_t mode);
// False on failure, as when the name is taken.
bool nameless_name(int fd, int folder, const char *name);
