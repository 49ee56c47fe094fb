#include "daemon/server/keeper.h"

#include <errno.h>
#include <malloc.h>

#include "base/file.h"
#include "base/parallel.h"
#include "daemon/requests/serve.h"
#include "daemon/server/news.h"

#define RESUME_DELAY (300 * MILLISECOND) // lets the client that started the daemon go first
#define RETRY_DELAY (100 * MILLISECOND)  // after a pass that files changed under
#define POLL_INTERVAL SECOND
#define IDLE_LIFE (30 * SECOND) // of a project that is not watched, or whose root has gone

enum { LARGE_PASS = 1000 }; // expansions, after which memory is given back

static Serve *const SERVERS[REQUEST_KINDS] = {
    [REQUEST_BUILD] = serve_build,   [REQUEST_PREVIEW] = serve_preview,
    [REQUEST_CHECK] = serve_check,   [REQUEST_WAIT] = serve_wait,
    [REQUEST_LIST] = serve_list,     [REQUEST_AFFECTED] = serve_affected,
    [REQUEST_FORGET] = serve_forget, [REQUEST_CLEAN] = serve_clean,
};

void keeper_init(Keeper *keeper, Shared *shared, const char *root, const Goals *watched) {
    *keeper = (Keeper){.next_pass = watched ? clock_now() + RESUME_DELAY : NEVER,
                       .retirement = watched ? NEVER : clock_now() + IDLE_LIFE};
    inbox_init(&keeper->inbox);
    board_init(&keeper->board);
    workspace_init(&keeper->workspace, shared, root,
                   (Subscriber){inbox_add_notice, &keeper->inbox});
    keeper->board.busy = watched; // until its first pass, it knows nothing of its scenarios
    if (watched)
        board_post_goals(&keeper->board, watched);
}

void keeper_free(Keeper *keeper) {
    Strings unheard = {0};
    burst_take(&keeper->burst, NEVER, &unheard);
    strings_free(&unheard);
    workspace_free(&keeper->workspace);
    inbox_free(&keeper->inbox);
    board_free(&keeper->board);
}

static void hear(Keeper *keeper, Mail *mail) {
    Tree *tree = &keeper->workspace.tree;
    int64_t now = clock_now();
    array_each (notice, &mail->notices)
        burst_add(&keeper->burst, notice->path, notice->mask, refresh_bearing(tree, notice->path),
                  now);
    mail_free_notices(mail);
    if (mail->notices_lost) {
        if (!keeper->rewatch)
            shared_log(keeper->workspace.shared, "%s: inotify's queue overflowed; rescanning",
                       keeper->workspace.root);
        keeper->rewatch = true;
        keeper->next_pass = now + RETRY_DELAY;
    }
}

// What inotify has named is read again even if its stamp is the same.
static void freshen(Keeper *keeper, int64_t due, bool verify, Refresh how) {
    Workspace *workspace = &keeper->workspace;
    Tree *tree = &workspace->tree;
    how.rewatch = keeper->rewatch;
    if (verify || how.rewatch || workspace->tree_unverified || tree->watch_error)
        refresh_all(tree, how);
    keeper->rewatch = workspace->tree_unverified = false;
    Strings paths = {0};
    burst_take(&keeper->burst, due, &paths);
    array_each (path, &paths)
        refresh_path(tree, *path, how.threads);
    strings_free(&paths);
}

static Pass pass_for(Keeper *keeper, unsigned jobs) {
    Workspace *workspace = &keeper->workspace;
    jobs = jobs ? jobs : workspace->plan.default_jobs;
    return (Pass){.workspace = workspace,
                  .plan = &workspace->plan,
                  .is_overruled = inbox_overrules,
                  .inbox = &keeper->inbox,
                  .number = ++workspace->passes,
                  .threads = jobs ? jobs : parallel_cores(),
                  .shows_scenarios = workspace->followers.count > 0};
}

static int enter(Keeper *keeper) {
    int error = workspace_enter(&keeper->workspace);
    bool gone = error == ENOENT || error == ENOTDIR;
    if (gone && !keeper->gone) {
        board_post_goals(&keeper->board, &(Goals){0});
        keeper->retirement = clock_now() + IDLE_LIFE;
    }
    keeper->workspace.plan.news |= keeper->gone;
    keeper->gone = gone;
    return error;
}

static void schedule(Keeper *keeper, const Pass *pass, int64_t started) {
    Workspace *workspace = &keeper->workspace;
    const Plan *plan = &workspace->plan;
    int64_t now = clock_now(), spent = now - started;
    keeper->next_pass = keeper->retirement = NEVER;
    if (!workspace->tree.watcher)
        keeper->retirement = now + IDLE_LIFE;
    else if (pass_is_called_for(plan) || workspace->outputs_unverified)
        keeper->next_pass = now + (pass->reply && !pass->cancelled ? 0 : RETRY_DELAY);
    else if (workspace->tree.watch_error) // polling takes a fifth of the time at most
        keeper->next_pass = now + POLL_INTERVAL + (pass->expanded ? 0 : 4 * spent);
}

// Everything that a client must be able to see once it has its answer.
static void publish(Keeper *keeper, Pass *pass) {
    Workspace *workspace = &keeper->workspace;
    Plan *plan = &workspace->plan;
    bool changed = plan->news && !plan->outdated && board_post(&keeper->board, workspace);
    plan->news &= plan->outdated;
    int error = workspace->tree.watch_error;
    if (!atomic_exchange(&keeper->board.polling, error != 0) && error)
        shared_log(workspace->shared, "%s: %s; polling for changes instead", workspace->root,
                   watcher_failure(error));
    if (pass->plan == plan && !plan->outdated)
        news_spread(pass, changed);
}

static void finish(Keeper *keeper, Pass *pass, int64_t started) {
    bool large = pass->expanded >= LARGE_PASS || pass->effort != EFFORT_WRITE;
    workspace_leave(&keeper->workspace);
    schedule(keeper, pass, started);
    pass_free(pass);
    if (large)
        malloc_trim(0);
}

static void serve(Keeper *keeper, Request *request) {
    Workspace *workspace = &keeper->workspace;
    int64_t started = clock_now();
    int error = workspace->shared->stopping ? ECANCELED : enter(keeper);
    if (error) {
        reply_done(request->reply,
                   reply_refuse(request->reply, keeper->gone ? STATUS_USAGE : STATUS_FAULT,
                                "cannot work on %s: %s", workspace->root,
                                error == ECANCELED ? "the daemon is stopping" : file_error(error)));
        return;
    }
    Pass pass = pass_for(keeper, request->jobs);
    pass.reply = request->reply;
    pass.rehash = request->rehash;
    pass.copy_all = request->copy_all;
    pass.shows_progress = request->progress;
    if (request->kind == REQUEST_BUILD && request->watching == WATCH_YES)
        workspace_set_watching(workspace, true);
    freshen(keeper, NEVER, !request->quick || !workspace->tree.watcher,
            (Refresh){pass.threads, .distrust = request->rehash});
    Status status = SERVERS[request->kind](&pass, request);
    publish(keeper, &pass);
    if (request->follow && status <= STATUS_FAILED)
        array_push(&workspace->followers, reply_hold(request->reply));
    keeper->board.busy = false;
    reply_done(request->reply, status);
    finish(keeper, &pass, started);
}

static void rebuild(Keeper *keeper) {
    Workspace *workspace = &keeper->workspace;
    int64_t started = clock_now();
    int error = enter(keeper);
    Pass pass = pass_for(keeper, 0);
    // Even with no root, the tree must stay fresh, to hear of its return.
    freshen(keeper, started, false, (Refresh){.threads = pass.threads});
    if (error) {
        keeper->next_pass =
            keeper->gone && !workspace->tree.watch_error ? NEVER : started + POLL_INTERVAL;
        return;
    }
    pass.thorough = workspace->outputs_unverified;
    workspace->outputs_unverified = false;
    pass_run(&pass);
    publish(keeper, &pass);
    finish(keeper, &pass, started);
}

static void retire(Keeper *keeper) {
    if (keeper->gone && stamp_at(keeper->workspace.root).inode == 0) {
        shared_log(keeper->workspace.shared, "%s: the project has gone, and is dropped",
                   keeper->workspace.root);
        workspace_erase(keeper->workspace.shared, keeper->workspace.root);
    } else if (keeper->gone || news_has_followers(&keeper->workspace)) {
        keeper->retirement = clock_now() + IDLE_LIFE;
        keeper->next_pass = 0;
        return;
    }
    inbox_close_if_idle(&keeper->inbox);
}

static int64_t pass_deadline(const Keeper *keeper) {
    int64_t settled = burst_deadline(&keeper->burst);
    return settled < keeper->next_pass ? settled : keeper->next_pass;
}

// A burst only seems to have settled if the event loop has fallen behind, so this looks for itself.
static Mail await_mail(Keeper *keeper, int64_t *now) {
    int64_t deadline = pass_deadline(keeper);
    Mail mail =
        inbox_take(&keeper->inbox, deadline < keeper->retirement ? deadline : keeper->retirement);
    hear(keeper, &mail);
    Watcher *watcher = keeper->workspace.tree.watcher;
    *now = clock_now();
    if (!mail.request && watcher && pass_deadline(keeper) <= *now) {
        watcher_drain(watcher);
        mail = inbox_take(&keeper->inbox, 0);
        hear(keeper, &mail);
    }
    return mail;
}

bool keeper_turn(Keeper *keeper) {
    int64_t now;
    Mail mail = await_mail(keeper, &now);
    if (mail.closed)
        return false;
    bool due = pass_deadline(keeper) <= now;
    keeper->board.busy = mail.request || due;
    if (mail.request) {
        serve(keeper, mail.request);
        request_free(mail.request);
    } else if (due) {
        rebuild(keeper);
    } else if (keeper->retirement <= now) {
        retire(keeper);
    }
    keeper->board.busy = false;
    return true;
}
