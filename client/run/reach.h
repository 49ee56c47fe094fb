// Which companions a run depends on: all of the data, and the code that the model or the command
// reaches by name, directly or not.
#pragma once

#include "base/map.h"
#include "client/run/job.h"

// Zeroed, it is empty.
typedef struct {
    Map sets;    // the daemon's sets of companions, by id
    Map scripts; // each .m file that was read, by hash
} Companions;

// Takes note of a `companions` event.
void companions_add(Companions *companions, const json_t *event);
// Sets the job's `companions`, `data`, `code` and `kept`. `command` is the solver's, which may name
// a script.
void companions_reach(Companions *companions, Job *job, const Strings *command);
// Sets them anew if a save has renewed a copy since then, as may happen while the job waits.
void companions_refresh(Job *job, const Strings *command);
// Leaves it empty.
void companions_free(Companions *companions);
