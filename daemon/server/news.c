#include "daemon/server/news.h"

#include "daemon/pass/report.h"

bool news_has_followers(Workspace *workspace) {
    Replies *followers = &workspace->followers;
    size_t kept = 0;
    array_each (follower, followers) {
        if (reply_state(*follower) == REPLY_CLOSED)
            reply_release(*follower);
        else
            followers->items[kept++] = *follower;
    }
    followers->count = kept;
    return kept > 0;
}

static void log_pass(const Pass *pass) {
    const Workspace *workspace = pass->workspace;
    if (pass->expanded || pass->removed)
        shared_log(workspace->shared, "%s: %zu expanded, %zu written, %zu removed", workspace->root,
                   pass->expanded, pass->written, pass->removed);
    if (!pass->reply)
        array_each (note, &pass->notes)
            shared_log(workspace->shared, "%s: %s",
                       note->remark.file ? note->remark.file : workspace->root, note->remark.text);
}

void news_spread(Pass *pass, bool changed) {
    Workspace *workspace = pass->workspace;
    log_pass(pass);
    bool eventful =
        changed || pass->expanded || pass->removed || (!pass->reply && pass->notes.count);
    if ((!eventful && !pass->files_moved) || !news_has_followers(workspace))
        return;
    Buffer lines = {0};
    if (eventful) {
        pass_take_workspace_notes(pass);
        report_summary(pass, report_diagnostics(pass, EXTENT_NEWS, &lines), &lines);
    } else {
        events_add(&lines, json_pack("{ss}", "event", "copied"));
    }
    array_each (follower, &workspace->followers)
        reply_send(*follower, buffer_slice(&lines));
    buffer_free(&lines);
}
