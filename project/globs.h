// The patterns of --exclude, --scenario and --companion. One without a slash matches a name at any
// depth. One with a slash matches from the folder where it was given, and there `**` stands for
// any number of folders. A pattern that matches a folder matches all that is in it.
#pragma once

#include "base/text.h"

// The clean pattern for `glob` from `folder`, whose own characters match only themselves. To be
// freed.
char *glob_join(const char *folder, const char *glob);
// The form kept in Settings, for a pattern given in `folder`. To be freed.
char *glob_anchor(const char *folder, const char *glob);
// `path` is clean and absolute. The names in `root` itself are not tried.
bool globs_match(const Strings *globs, const char *root, const char *path);
