#include "daemon/server/project.h"

#include <errno.h>
#include <malloc.h>

#include "base/file.h"
#include "base/parallel.h"
#include "daemon/files/burst.h"
#include "daemon/requests/serve.h"
#include "daemon/server/board.h"
#include "daemon/server/inbox.h"
#include "daemon/server/news.h"

#define RESUME_DELAY (300 * MILLISECOND) // lets the client that started the daemon go first
#define RETRY_DELAY (100 * MILLISECOND)  // after a pass that files changed under
#define POLL_INTERVAL SECOND
#define IDLE_LIFE (30 * SECOND) // of a project that is not watched, or whose root has gone

enum { LARGE_PASS = 1000 }; // expansions, after which memory is given back

struct Project {
    Workspace workspace;
    Inbox inbox;
    Board board;
    Burst burst;
    pthread_t thread;
    atomic_bool retired;
    int64_t next_pass;  // when one is due even if nothing is heard, or NEVER
    int64_t retirement; // or NEVER
    bool rewatch;       // events were lost
    bool gone;          // the root is not there
};

static Serve *const SERVERS[REQUEST_KINDS] = {
    [REQUEST_BUILD] = serve_build,   [REQUEST_PREVIEW] = serve_preview,
    [REQUEST_CHECK] = serve_check,   [REQUEST_WAIT] = serve_wait,
    [REQUEST_LIST] = serve_list,     [REQUEST_AFFECTED] = serve_affected,
    [REQUEST_FORGET] = serve_forget, [REQUEST_CLEAN] = serve_clean,
};

static void hear(Project *project, Mail *mail) {
    Tree *tree = &project->workspace.tree;
    int64_t now = clock_now();
    array_each (notice, &mail->notices)
        burst_add(&project->burst, notice->path, notice->mask, refresh_bearing(tree, notice->path),
                  now);
    mail_free_notices(mail);
    if (mail->notices_lost) {
        if (!project->rewatch)
            shared_log(project->workspace.shared, "%s: inotify's queue overflowed; rescanning",
                       project->workspace.root);
        project->rewatch = true;
        project->next_pass = now + RETRY_DELAY;
    }
}

// What inotify has named is read again even if its stamp is the same.
static void freshen(Project *project, int64_t due, bool verify, Refresh how) {
    Workspace *workspace = &project->workspace;
    Tree *tree = &workspace->tree;
    how.rewatch = project->rewatch;
    if (verify || how.rewatch || workspace->tree_unverified || tree->watch_error)
        refresh_all(tree, how);
    project->rewatch = workspace->tree_unverified = false;
    Strings paths = {0};
    burst_take(&project->burst, due, &paths);
    array_each (path, &paths)
        refresh_path(tree, *path, how.threads);
    strings_free(&paths);
}

static Pass pass_for(Project *project, unsigned jobs) {
    Workspace *workspace = &project->workspace;
    jobs = jobs ? jobs : workspace->plan.default_jobs;
    return (Pass){workspace,
                  &workspace->plan,
                  .is_overruled = inbox_overrules,
                  .inbox = &project->inbox,
                  .number = ++workspace->passes,
                  .threads = jobs ? jobs : parallel_cores(),
                  .shows_scenarios = workspace->followers.count > 0};
}

static int enter(Project *project) {
    int error = workspace_enter(&project->workspace);
    bool gone = error == ENOENT || error == ENOTDIR;
    if (gone && !project->gone) {
        board_post_goals(&project->board, &(Goals){0});
        project->retirement = clock_now() + IDLE_LIFE;
    }
    project->workspace.plan.news |= project->gone;
    project->gone = gone;
    return error;
}

static void schedule(Project *project, const Pass *pass, int64_t started) {
    Workspace *workspace = &project->workspace;
    const Plan *plan = &workspace->plan;
    int64_t now = clock_now(), spent = now - started;
    bool watching = workspace->tree.watcher;
    bool behind = pass_is_called_for(plan) || workspace->outputs_unverified;
    project->next_pass = !watching ? NEVER
                         : behind  ? now + (pass->reply && !pass->cancelled ? 0 : RETRY_DELAY)
                         : workspace->tree.watch_error
                             ? now + POLL_INTERVAL + (pass->expanded ? 0 : 4 * spent)
                             : NEVER;
    project->retirement = watching ? NEVER : now + IDLE_LIFE;
}

// Everything that a client must be able to see once it has its answer.
static void publish(Project *project, Pass *pass) {
    Workspace *workspace = &project->workspace;
    Plan *plan = &workspace->plan;
    bool changed = plan->news && !plan->outdated && board_post(&project->board, workspace);
    plan->news &= plan->outdated;
    int error = workspace->tree.watch_error;
    if (!atomic_exchange(&project->board.polling, error != 0) && error)
        shared_log(workspace->shared, "%s: %s; polling for changes instead", workspace->root,
                   watcher_failure(error));
    if (pass->plan == plan && !plan->outdated)
        news_spread(pass, changed);
}

static void finish(Project *project, Pass *pass, int64_t started) {
    bool large = pass->expanded >= LARGE_PASS || pass->effort != EFFORT_WRITE;
    workspace_leave(&project->workspace);
    schedule(project, pass, started);
    pass_free(pass);
    if (large)
        malloc_trim(0);
}

static void serve(Project *project, Request *request) {
    Workspace *workspace = &project->workspace;
    int64_t started = clock_now();
    int error = workspace->shared->stopping ? ECANCELED : enter(project);
    if (error) {
        reply_done(request->reply,
                   reply_refuse(request->reply, project->gone ? STATUS_USAGE : STATUS_FAULT,
                                "cannot work on %s: %s", workspace->root,
                                error == ECANCELED ? "the daemon is stopping" : file_error(error)));
        return;
    }
    Pass pass = pass_for(project, request->jobs);
    pass.reply = request->reply;
    pass.rehash = request->rehash;
    pass.copy_all = request->copy_all;
    pass.shows_progress = request->progress;
    if (request->kind == REQUEST_BUILD && request->watching == WATCH_YES)
        workspace_set_watching(workspace, true);
    freshen(project, NEVER, !request->quick || !workspace->tree.watcher,
            (Refresh){pass.threads, .distrust = request->rehash});
    Status status = SERVERS[request->kind](&pass, request);
    publish(project, &pass);
    if (request->follow && status <= STATUS_FAILED)
        array_push(&workspace->followers, reply_hold(request->reply));
    project->board.busy = false;
    reply_done(request->reply, status);
    finish(project, &pass, started);
}

static void rebuild(Project *project) {
    Workspace *workspace = &project->workspace;
    int64_t started = clock_now();
    int error = enter(project);
    Pass pass = pass_for(project, 0);
    // Even with no root, the tree must stay fresh, to hear of its return.
    freshen(project, started, false, (Refresh){.threads = pass.threads});
    if (error) {
        project->next_pass =
            project->gone && !workspace->tree.watch_error ? NEVER : started + POLL_INTERVAL;
        return;
    }
    pass.thorough = workspace->outputs_unverified;
    workspace->outputs_unverified = false;
    pass_run(&pass);
    publish(project, &pass);
    finish(project, &pass, started);
}

static void retire(Project *project) {
    if (project->gone && stamp_at(project->workspace.root).inode == 0) {
        shared_log(project->workspace.shared, "%s: the project has gone, and is dropped",
                   project->workspace.root);
        workspace_erase(project->workspace.shared, project->workspace.root);
    } else if (project->gone || news_has_followers(&project->workspace)) {
        project->retirement = clock_now() + IDLE_LIFE;
        project->next_pass = 0;
        return;
    }
    inbox_close_if_idle(&project->inbox);
}

static int64_t pass_deadline(const Project *project) {
    int64_t settled = burst_deadline(&project->burst);
    return settled < project->next_pass ? settled : project->next_pass;
}

static void *run(void *argument) {
    Project *project = argument;
    for (;;) {
        int64_t deadline = pass_deadline(project);
        Mail mail = inbox_take(&project->inbox,
                               deadline < project->retirement ? deadline : project->retirement);
        hear(project, &mail);
        if (mail.closed)
            break;
        int64_t now = clock_now();
        project->board.busy = mail.request || pass_deadline(project) <= now;
        if (mail.request) {
            serve(project, mail.request);
            request_free(mail.request);
        } else if (pass_deadline(project) <= now) {
            rebuild(project);
        } else if (project->retirement <= now) {
            retire(project);
        }
        project->board.busy = false;
    }
    project->retired = true;
    shared_wake(project->workspace.shared);
    return NULL;
}

static void project_free(Project *project) {
    Strings unheard = {0};
    burst_take(&project->burst, NEVER, &unheard);
    strings_free(&unheard);
    workspace_free(&project->workspace);
    inbox_free(&project->inbox);
    board_free(&project->board);
    free(project);
}

Project *project_start(Shared *shared, const char *root, const Goals *watched) {
    Project *project = memory_new(sizeof *project);
    inbox_init(&project->inbox);
    board_init(&project->board);
    workspace_init(&project->workspace, shared, root,
                   (Subscriber){inbox_add_notice, &project->inbox});
    project->next_pass = watched ? clock_now() + RESUME_DELAY : NEVER;
    project->retirement = watched ? NEVER : clock_now() + IDLE_LIFE;
    if (watched)
        board_post_goals(&project->board, watched);
    int error = thread_start(&project->thread, run, project);
    if (!error)
        return project;
    project_free(project);
    errno = error;
    return NULL;
}

void project_end(Project *project) {
    inbox_close(&project->inbox);
    pthread_join(project->thread, NULL);
    project_free(project);
}

const char *project_root(const Project *project) {
    return project->workspace.root;
}

bool project_submit(Project *project, Request *request) {
    return inbox_add_request(&project->inbox, request);
}

bool project_has_retired(const Project *project) {
    return project->retired;
}

void project_describe(Project *project, Buffer *lines) {
    board_read(&project->board, project->workspace.root, lines);
}
