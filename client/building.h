// A request that works on scenarios, with its usual display: diagnostics and progress, a line for
// each scenario under -v, any @#require questions, and one closing line for all projects.
#pragma once

#include "client/request.h"

// The sum of `summary` events.
typedef struct {
    json_int_t scenarios, expanded, written, failed, removed;
    Strings folders;
} Tally;

void tally_add(Tally *tally, const json_t *summary);
void tally_free(Tally *tally);

// Sends a `build`, `preview` or `check` request for `call->targets`. Takes over `fields`, which may
// be NULL. When they have "flags", those are the call's, with any answers.
Status building_run(Call *call, const char *request, json_t *fields);
