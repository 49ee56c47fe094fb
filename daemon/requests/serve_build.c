// The requests that build, and those that only say how a build would go.
#include "daemon/requests/serve.h"

static bool can_use_folder(Pass *pass) {
    Config *config = plan_config(pass->plan, pass->scope.folder, true);
    return pass_open(pass, config);
}

static void keep_order(Pass *pass, const Request *request) {
    Plan *plan = pass->plan;
    Order order = request_order(request);
    orders_set_facts(plan, request->date, request->user);
    if (request->keep && request->has_flags) {
        char *replaced = orders_replace(plan, &order);
        if (replaced)
            pass_note(pass, STATUS_DONE,
                      diagnostic_new(
                          SEVERITY_NOTE, NULL, 0,
                          "the flags differ from those of the last build (%s), and replace them",
                          replaced));
        free(replaced);
    } else {
        if (plan->goals.list.count)
            plan_update(plan, pass->threads);
        orders_complete(plan, &order);
    }
    workspace_save_goals(pass->workspace);
}

// A solver is about to run on these outputs, so the kept flags must not be put back unasked.
static void lend_outputs(Pass *pass) {
    Targets targets = {0};
    scope_select(&pass->scope, pass->plan, &targets);
    array_each (target, &targets) {
        if ((*target)->suspect && (*target)->trace) {
            (*target)->trace->outcome.lent = true;
            plan_mark_unsaved(pass->plan, *target);
        }
    }
    array_free(&targets);
    pass_unqueue(pass);
    workspace_save_cache(pass->workspace);
}

static Status build_with_passing_flags(Pass *pass, const Request *request) {
    Plan *plan = pass->plan;
    Goals kept;
    goals_copy(&kept, &plan->goals);
    Order order = request_order(request);
    order.watching = WATCH_AS_BEFORE;
    free(orders_replace(plan, &order));
    pass->keep_orphans = true;
    pass_run(pass);
    Status status = serve_report(pass, EXTENT_ALL, true);
    plan_set_goals(plan, kept);
    plan_update(plan, pass->threads);
    lend_outputs(pass);
    return status;
}

Status serve_build(Pass *pass, const Request *request) {
    Status status = serve_vet(pass, request);
    if (status != STATUS_DONE)
        return status;
    serve_set_scope(pass, request);
    if (!can_use_folder(pass))
        return serve_notes(pass);
    keep_order(pass, request);
    pass->thorough = pass->shows_scenarios = true;
    if (request->has_flags && !request->keep)
        return build_with_passing_flags(pass, request);
    pass_run(pass);
    pass->workspace->outputs_unverified &= !scope_has_all_watched(&pass->scope, pass->plan, NULL);
    if (pass->expanded)
        workspace_save_cache(pass->workspace);
    return serve_report(pass, EXTENT_ALL, true);
}

Status serve_wait(Pass *pass, const Request *request) {
    Workspace *workspace = pass->workspace;
    if (workspace->plan.goals.list.count && !request->quick) {
        orders_set_facts(pass->plan, request->date, request->user);
        workspace_save_goals(workspace);
    }
    pass->thorough = !request->quick || workspace->outputs_unverified;
    workspace->outputs_unverified = false;
    pass_run(pass);
    if (pass->expanded)
        workspace_save_cache(workspace);
    if (!goals_are_watched(&pass->plan->goals))
        pass_note(
            pass, STATUS_DONE,
            diagnostic_new(SEVERITY_NOTE, NULL, 0,
                           "nothing in this project is watched; 'modmacro build' starts that"));
    pass->scope.with_failing = true;
    return serve_report(pass, EXTENT_ERRORS, false);
}

static Status serve_dry(Pass *pass, const Request *request, Effort effort, Extent extent) {
    Plan scratch;
    pass->effort = effort;
    pass->shows_scenarios = effort == EFFORT_PREVIEW;
    Status status = serve_on_scratch(pass, request, &scratch);
    if (status == STATUS_DONE)
        status = serve_report(pass, extent, true);
    plan_free(&scratch);
    return status;
}

Status serve_preview(Pass *pass, const Request *request) {
    return serve_dry(pass, request, EFFORT_PREVIEW, EXTENT_ERRORS);
}

Status serve_check(Pass *pass, const Request *request) {
    return serve_dry(pass, request, EFFORT_EXPAND, EXTENT_ALL);
}
