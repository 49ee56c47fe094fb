// A project's keeper on a thread of its own, so that no project waits for another.
#pragma once

#include "daemon/requests/request.h"

typedef struct Project Project;

// With `watched`, the goals that were kept for it, it takes up its watching unasked. NULL, with
// errno set, when no thread can be started.
Project *project_start(Shared *shared, const char *root, const Goals *watched);
// Ends it once its requests are answered, waits for that, and frees it.
void project_end(Project *project);

const char *project_root(const Project *project);
// False, and the request stays the caller's, when the project has retired.
bool project_submit(Project *project, Request *request);
// A project that watches nothing retires after a while, and wakes the event loop to be ended.
bool project_has_retired(const Project *project);
// Appends its part of the answer to `status`.
void project_describe(Project *project, Buffer *lines);
