// What the requests have in common.
#include "daemon/requests/serve.h"

#include "base/file.h"
#include "base/path.h"
#include "daemon/files/names.h"

enum { DEEPEST_LOOK = 8 }; // links may go round for ever

static bool holds_sources(const char *folder, int depth) {
    Strings names = {0};
    bool found = false;
    if (depth < DEEPEST_LOOK)
        file_list(folder, &names);
    if (strings_contain(&names, OWN_FOLDER))
        strings_free(&names);
    array_each (name, &names) {
        char *path = path_join(folder, *name);
        found = found || (!name_is_litter(*name) &&
                          (name_is_source(*name) || holds_sources(path, depth + 1)));
        free(path);
    }
    strings_free(&names);
    return found;
}

// Such a folder would be surveyed no more, and its models would be set aside for outputs. The usual
// output folder has a stricter rule of its own.
static bool hides_sources(const Request *request, const char *folder) {
    const char *inside = path_within(request->root, folder);
    if (!inside || strcmp(inside, DEFAULT_OUTPUT) == 0)
        return false;
    array_each (path, &request->sources)
        if (path_within(*path, inside))
            return holds_sources(folder, 0);
    return false;
}

static Status vet_folder(const Pass *pass, const Request *request, const char *folder) {
    if (path_within(folder, request->root) || hides_sources(request, folder))
        return reply_refuse(pass->reply, STATUS_USAGE,
                            "the output folder %s holds the sources; choose another with -o",
                            folder);
    const char *inside = path_within(request->root, folder);
    array_each (path, &request->sources)
        if (inside && path_within(inside, *path))
            return reply_refuse(
                pass->reply, STATUS_USAGE,
                "%s is in the output folder %s; name its source, or choose another folder with -o",
                *path, folder);
    return STATUS_DONE;
}

Status serve_vet(Pass *pass, const Request *request) {
    plan_read_flags(pass->plan);
    Profile *profile = plan_profile(pass->plan, &request->flags);
    bool broken = profile->broken;
    if (broken)
        array_each (diagnostic, &profile->diagnostics)
            reply_event(pass->reply, diagnostic_to_json(diagnostic));
    profile_free(profile);
    char *folder = plan_folder(pass->plan, request->output);
    Status status = broken ? STATUS_USAGE : vet_folder(pass, request, folder);
    free(folder);
    return status;
}

void serve_set_scope(Pass *pass, const Request *request) {
    string_replace(&pass->scope.folder, plan_folder(pass->plan, request->output));
    pass->scope.only = request->paths.count == 1 ? request->paths.items[0] : NULL;
    array_each (path, &request->paths)
        map_put(&pass->scope.paths, slice_of(*path), *path);
    array_each (path, &request->sources)
        map_put(&pass->scope.sources, slice_of(*path), *path);
}

Status serve_notes(Pass *pass) {
    array_each (note, &pass->notes)
        reply_event(pass->reply, diagnostic_to_json(note));
    return pass->status;
}

Status serve_report(Pass *pass, Extent extent, bool summary) {
    pass_take_workspace_notes(pass);
    Buffer lines = {0};
    Tally tally = report_diagnostics(pass, extent, &lines);
    if (summary)
        report_summary(pass, tally, &lines);
    reply_send(pass->reply, buffer_slice(&lines));
    buffer_free(&lines);
    return tally.status;
}

// What a change would rebuild is a question about what is built, if anything is.
static void order_scratch(Plan *scratch, const Request *request, unsigned threads) {
    Order order = request_order(request);
    orders_set_facts(scratch, request->date, request->user);
    if (request->has_flags) {
        free(orders_replace(scratch, &order));
    } else if (request->kind != REQUEST_AFFECTED || !orders_build_into(scratch, order.output)) {
        plan_update(scratch, threads);
        orders_complete(scratch, &order);
    }
    if (request->kind != REQUEST_CHECK)
        return;
    array_each (goal, &scratch->goals.list)
        strings_add(&(*goal)->flags, "--check");
    scratch->outdated = true;
}

Status serve_on_scratch(Pass *pass, const Request *request, Plan *scratch) {
    Goals goals;
    goals_copy(&goals, &pass->plan->goals);
    plan_init(scratch, pass->plan->tree, goals, pass->plan);
    pass->plan = scratch;
    pass->thorough = true;
    Status status = serve_vet(pass, request);
    if (status != STATUS_DONE)
        return status;
    order_scratch(scratch, request, pass->threads);
    serve_set_scope(pass, request);
    pass_run(pass);
    return STATUS_DONE;
}
