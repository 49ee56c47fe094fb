// Which jobs wait for which, and so which belong in the same shard.
#pragma once

#include "client/run/run.h"

// Links the jobs by --after, and sorts them by name, but with each behind those whose results it
// uses. Returns NULL, or a message about a wrong call, to be freed.
char *order_jobs(Run *run);
// Drops the jobs of other shards. A job's shard depends only on the jobs that it is tied to.
void order_take_shard(Run *run);
// Gives each pending job the one before it in its folder, unless they may run together.
void order_link_folders(Run *run);
