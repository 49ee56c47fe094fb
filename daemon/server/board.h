// What `status` says of a project. Its thread posts it after a pass, so that the event loop can
// answer at once whatever that thread is doing.
#pragma once

#include "daemon/pass/report.h"

typedef struct {
    pthread_mutex_t lock;
    Buffer lines; // the events after `project`; empty when nothing is watched
    Tally tally;
    atomic_bool busy, polling;
} Board;

void board_init(Board *board);
void board_free(Board *board);

// Posts just what is watched, before anything is known of it.
void board_post_goals(Board *board, const Goals *goals);
// Posts the state of a plan that is up to date. Returns whether that changed the board.
bool board_post(Board *board, Workspace *workspace);
// Appends the project's events.
void board_read(Board *board, const char *root, Buffer *lines);
