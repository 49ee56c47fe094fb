// Expands a scenario again in the client, exactly as the daemon does, to look at its text or its
// line map. Only errors are shown.
#pragma once

#include "client/disk_host.h"

typedef struct {
    Recipe recipe;
    DiskHost disk;
    Buffer text;
    LineMap *map; // NULL unless it was asked for
} Replay;

// `entry` is an event of a `list` request with `recipes`. Free the replay in any case.
Status replay_entry(Replay *replay, Call *call, const json_t *entry, bool with_map);
// The same, for the scenario that an operand names by its file, its name or its output. `*entry`
// is a new reference, or NULL.
Status replay_operand(Replay *replay, Call *call, const char *operand, bool with_map,
                      json_t **entry);
void replay_free(Replay *replay);
