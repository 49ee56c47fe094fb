#include "daemon/server/board.h"

#include "base/path.h"
#include "project/root.h"

void board_init(Board *board) {
    *board = (Board){0};
    pthread_mutex_init(&board->lock, NULL);
}

void board_free(Board *board) {
    buffer_free(&board->lines);
    pthread_mutex_destroy(&board->lock);
}

static void add_watched(Buffer *lines, const char *root, const Goal *goal) {
    char *folder = goal->config ? string_copy(goal->config->outdir.path)
                                : path_join(root, goal->output ? goal->output : DEFAULT_OUTPUT);
    array_each (path, &goal->paths) {
        char *absolute = path_join(root, *path);
        events_add(lines, json_pack("{ss so so so so}", "event", "watched", "root",
                                    wire_string(root), "path", wire_string(absolute), "folder",
                                    wire_string(folder), "flags", wire_strings(&goal->flags)));
        free(absolute);
    }
    free(folder);
}

static void add_goals(Buffer *lines, const Goals *goals) {
    array_each (goal, &goals->list)
        if ((*goal)->watched)
            add_watched(lines, goals->root, *goal);
}

static void add_failing(Buffer *lines, const Pass *pass) {
    Targets targets = {0};
    scope_select(&pass->scope, pass->plan, &targets);
    array_each (target, &targets) {
        if (!target_is_failing(*target))
            continue;
        char *output = target_output_path(*target);
        events_add(lines,
                   json_pack("{ss so so so}", "event", "failing", "root",
                             wire_string(pass->workspace->root), "name",
                             wire_slice(target_name(*target)), "output", wire_string(output)));
        free(output);
    }
    array_free(&targets);
}

// Takes over `lines`.
static bool replace(Board *board, Buffer lines, Tally tally) {
    pthread_mutex_lock(&board->lock);
    bool changed = !slice_equal(buffer_slice(&lines), buffer_slice(&board->lines));
    buffer_free(&board->lines);
    board->lines = lines;
    board->tally = tally;
    pthread_mutex_unlock(&board->lock);
    return changed;
}

void board_post_goals(Board *board, const Goals *goals) {
    Buffer lines = {0};
    add_goals(&lines, goals);
    replace(board, lines, (Tally){0});
}

bool board_post(Board *board, Workspace *workspace) {
    Pass watched = {.workspace = workspace, .plan = &workspace->plan};
    Buffer lines = {0};
    add_goals(&lines, &workspace->plan.goals);
    add_failing(&lines, &watched);
    Tally tally = report_diagnostics(&watched, EXTENT_ERRORS, &lines);
    return replace(board, lines, tally);
}

void board_read(Board *board, const char *root, Buffer *lines) {
    pthread_mutex_lock(&board->lock);
    if (board->lines.size || board->busy) {
        events_add(lines,
                   json_pack("{ss so sI sI sb sb}", "event", "project", "root", wire_string(root),
                             "scenarios", (json_int_t)board->tally.scenarios, "failed",
                             (json_int_t)board->tally.failed, "busy", (int)board->busy, "polling",
                             (int)board->polling));
        buffer_add(lines, buffer_slice(&board->lines));
    }
    pthread_mutex_unlock(&board->lock);
}
