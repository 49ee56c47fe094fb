// Keeping one project fresh, a turn at a time. A turn answers a request, or builds what a settled
// burst of saves calls for, or finds that there is nothing left to keep.
#pragma once

#include "daemon/files/burst.h"
#include "daemon/server/board.h"
#include "daemon/server/inbox.h"

// Other threads may use its inbox and its board, and nothing else.
typedef struct {
    Workspace workspace;
    Inbox inbox;
    Board board;
    Burst burst;
    int64_t next_pass;  // when one is due even if nothing is heard, or NEVER
    int64_t retirement; // or NEVER
    bool rewatch;       // events were lost
    bool gone;          // the root is not there
} Keeper;

// With `watched`, the goals that were kept for it, it takes up its watching unasked.
void keeper_init(Keeper *keeper, Shared *shared, const char *root, const Goals *watched);
void keeper_free(Keeper *keeper);

// Waits for something to do, and does it. False once its inbox is closed.
bool keeper_turn(Keeper *keeper);
