#include "daemon/pass/workspace.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "daemon/pass/records.h"

enum { TOLERATED_LITTER = 256 };

static char *goals_file_of(const Shared *shared, const char *root) {
    return string_format("%s/%s.json", shared->goals_folder, goals_id(root).digits);
}

static char *cache_file_of(const Shared *shared, const char *root) {
    return string_format("%s/%s.db", shared->cache_folder, goals_id(root).digits);
}

static void start_empty(Workspace *workspace, Goals goals) {
    string_replace(&goals.root, string_copy(workspace->root));
    tree_init(&workspace->tree, workspace->shared->sources, workspace->subscriber);
    plan_init(&workspace->plan, &workspace->tree, goals, NULL);
    workspace->tree_unverified = workspace->outputs_unverified = true;
}

static void start_again(Workspace *workspace, Goals goals) {
    plan_free(&workspace->plan);
    tree_free(&workspace->tree);
    start_empty(workspace, goals);
}

void workspace_init(Workspace *workspace, Shared *shared, const char *root, Subscriber subscriber) {
    *workspace = (Workspace){.shared = shared,
                             .root = string_copy(root),
                             .goals_file = goals_file_of(shared, root),
                             .cache_file = cache_file_of(shared, root),
                             .subscriber = subscriber,
                             .lock_fd = -1};
    start_empty(workspace, (Goals){0});
}

void workspace_free(Workspace *workspace) {
    plan_free(&workspace->plan);
    tree_free(&workspace->tree);
    diagnostics_free(&workspace->notes);
    array_each (follower, &workspace->followers) {
        reply_close(*follower);
        reply_release(*follower);
    }
    array_free(&workspace->followers);
    free(workspace->root);
    free(workspace->goals_file);
    free(workspace->cache_file);
}

void workspace_erase(const Shared *shared, const char *root) {
    char *files[] = {goals_file_of(shared, root), cache_file_of(shared, root)};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        unlink(files[i]);
        free(files[i]);
    }
}

static void note(Workspace *workspace, const char *file, const char *what, const char *why) {
    shared_log(workspace->shared, "%s: %s: %s", file, what, why);
    array_each (earlier, &workspace->notes)
        if (string_equal(earlier->remark.file, file))
            return;
    array_push(&workspace->notes, diagnostic_new(SEVERITY_WARNING, file, 0, "%s: %s", what, why));
}

static Hash hash_of_goals(const Goals *goals, Buffer *text) {
    goals_encode(goals, text);
    return hash_of(buffer_slice(text));
}

void workspace_save_goals(Workspace *workspace) {
    Buffer text = {0};
    Hash hash = hash_of_goals(&workspace->plan.goals, &text);
    if (!hash_equal(hash, workspace->goals_saved)) {
        int error = file_make_folders(workspace->shared->goals_folder, 0700);
        if (error || (error = file_replace(workspace->goals_file, buffer_slice(&text))))
            note(workspace, workspace->goals_file, "cannot keep the flags and the watch list",
                 file_error(error));
        else
            workspace->goals_saved = hash;
        workspace->goals_stamp = stamp_at(workspace->goals_file);
    }
    buffer_free(&text);
}

static void set_goals_aside(Workspace *workspace) {
    char *aside = string_format("%s.unreadable", workspace->goals_file);
    rename(workspace->goals_file, aside);
    note(workspace, aside, "the kept flags and watch list were set aside here",
         "they are damaged, or from a later release");
    free(aside);
}

// Returns whether there are goals on the disk that are news to us.
static bool read_goals(Workspace *workspace, Goals *goals) {
    Stamp stamp = stamp_at(workspace->goals_file);
    if (stamp_equal(stamp, workspace->goals_stamp))
        return false;
    int error = goals_load(goals, workspace->goals_file);
    if (error == EBADMSG)
        set_goals_aside(workspace);
    if (error == 0 || error == ENOENT || error == EBADMSG)
        workspace->goals_stamp = error ? (Stamp){0} : stamp;
    workspace->goals_saved = (Hash){0};
    return !error;
}

static void close_cache(Workspace *workspace, Store *store) {
    char *problem = store_close(store);
    if (problem)
        note(workspace, workspace->cache_file, "building without the cache", problem);
    workspace->cache_stamp = stamp_at(workspace->cache_file);
    free(problem);
}

// A cache that had to be started afresh is filled again from what is in memory.
static Store *open_cache(Workspace *workspace, bool expected) {
    static const char *const FLAWS[] = {
        [STORE_MISSING] = "it was missing",
        [STORE_DAMAGED] = "it was damaged",
        [STORE_FOREIGN] = "it was from another version",
        [STORE_UNAVAILABLE] = NULL,
    };
    file_make_folders(workspace->shared->cache_folder, 0700);
    Store *store = store_open(workspace->cache_file, MODMACRO_VERSION);
    const char *flaw = FLAWS[store_condition(store)];
    if (flaw && (expected || store_condition(store) != STORE_MISSING))
        note(workspace, workspace->cache_file, "starting a new cache", flaw);
    if (flaw)
        records_mark_all(&workspace->plan);
    return store;
}

// What another process has recorded is newer than what we remember, so it replaces all of that.
static void read_cache(Workspace *workspace) {
    Stamp stamp = stamp_at(workspace->cache_file);
    bool expected = workspace->plan.goals.list.count > 0;
    if ((workspace->loaded && stamp_equal(stamp, workspace->cache_stamp)) ||
        (!stamp.inode && !expected))
        return;
    Store *store = open_cache(workspace, expected);
    if (store_condition(store) == STORE_INTACT) {
        Goals goals;
        goals_copy(&goals, &workspace->plan.goals);
        start_again(workspace, goals);
        records_load(&workspace->plan, store);
    }
    close_cache(workspace, store);
}

void workspace_save_cache(Workspace *workspace) {
    if (!records_are_pending(&workspace->plan))
        return;
    Store *store = open_cache(workspace, workspace->cache_stamp.inode != 0);
    if (store_condition(store) != STORE_UNAVAILABLE)
        records_save(&workspace->plan, store);
    close_cache(workspace, store);
}

void workspace_set_watching(Workspace *workspace, bool watching) {
    Watcher *watcher = watching ? workspace->shared->watcher : NULL;
    workspace->tree_unverified |= watcher && !workspace->tree.watcher;
    tree_set_watcher(&workspace->tree, watcher);
}

int workspace_enter(Workspace *workspace) {
    struct stat status;
    workspace->lock_fd = open(workspace->root, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (workspace->lock_fd < 0 || fstat(workspace->lock_fd, &status) != 0) {
        workspace->root_stamp = (Stamp){0};
        return errno;
    }
    lock_wait(workspace->lock_fd);
    workspace->outputs_unverified |= !stamp_same_file(workspace->root_stamp, stamp_of(&status));
    workspace->root_stamp = stamp_of(&status);
    Goals goals = {0};
    if (read_goals(workspace, &goals))
        plan_set_goals(&workspace->plan, goals);
    read_cache(workspace);
    workspace->loaded = true;
    workspace_set_watching(workspace, goals_are_watched(&workspace->plan.goals));
    return 0;
}

void workspace_leave(Workspace *workspace) {
    Plan *plan = &workspace->plan;
    workspace_set_watching(workspace, goals_are_watched(&plan->goals));
    workspace_save_cache(workspace);
    // Until the plan is up to date, the tree does not know all that is of interest.
    if (!plan->outdated && (workspace->collected_round != plan->round ||
                            workspace->tree.litter + plan->rewired > TOLERATED_LITTER)) {
        tree_collect(&workspace->tree);
        workspace->collected_round = plan->round;
        plan->rewired = 0;
        workspace_save_cache(workspace);
    }
    close(workspace->lock_fd);
    workspace->lock_fd = -1;
}
