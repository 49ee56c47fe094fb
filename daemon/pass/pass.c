#include "daemon/pass/pass.h"

#include "base/file.h"
#include "base/path.h"
#include "daemon/files/refresh.h"
#include "daemon/pass/batch.h"
#include "daemon/pass/inspect.h"
#include "daemon/pass/judge.h"
#include "daemon/pass/tidy.h"
#include "project/root.h"

// A request starts again when a file changes under it, but must end even if that never stops.
enum { MOST_ROUNDS = 8 };

bool scope_has(const Scope *scope, const Target *target) {
    if (!scope->folder)
        return target->watched;
    return target->config == scope->config &&
           paths_cover(target->is_sweep ? &scope->sources : &scope->paths, slice_of(target->key));
}

bool scope_has_goal(const Scope *scope, const Goal *goal) {
    if (!scope->folder || goal->config != scope->config)
        return !scope->folder && goal->watched;
    array_each (path, &goal->paths)
        if (paths_cover(&scope->sources, slice_of(*path)))
            return true;
    return false;
}

static bool scope_has_config(const Pass *pass, const Config *config) {
    if (pass->scope.folder)
        return config == pass->scope.config;
    array_each (goal, &pass->plan->goals.list)
        if ((*goal)->watched && (*goal)->config == config)
            return true;
    return false;
}

static void select_in(const Pass *pass, Config *config, Targets *targets) {
    const Targets *all = config_targets(config);
    array_each (target, all)
        if (scope_has(&pass->scope, *target))
            array_push(targets, *target);
}

void pass_select(const Pass *pass, Targets *targets) {
    array_each (config, &pass->plan->configs)
        if (scope_has_config(pass, *config))
            select_in(pass, *config, targets);
}

bool pass_is_awaited(const Pass *pass) {
    return pass->reply && reply_state(pass->reply) != REPLY_CLOSED;
}

void pass_note(Pass *pass, Status status, Diagnostic diagnostic) {
    array_push(&pass->notes, diagnostic);
    pass->status = status > pass->status ? status : pass->status;
}

void pass_take_workspace_notes(Pass *pass) {
    Workspace *workspace = pass->workspace;
    array_each (note, &workspace->notes)
        pass_note(pass, STATUS_DONE, *note);
    array_free(&workspace->notes);
    if (pass->reply && workspace->tree.watch_error)
        pass_note(pass, STATUS_DONE,
                  diagnostic_new(SEVERITY_WARNING, NULL, 0, "%s; polling for changes instead",
                                 watcher_failure(workspace->tree.watch_error)));
}

void pass_add_scenario(Pass *pass, Slice name, const char *output, const char *status,
                       Slice causes) {
    char *text = slice_copy(name);
    events_add(&pass->events,
               json_pack("{sssososs so}", "event", "scenario", "name", wire_string(text), "output",
                         wire_string(output), "status", status, "causes", causes_to_json(causes)));
    free(text);
}

void pass_send_events(Pass *pass) {
    reply_send(pass->reply, buffer_slice(&pass->events));
    if (pass->effort == EFFORT_WRITE)
        array_each (follower, &pass->workspace->followers)
            reply_send(*follower, buffer_slice(&pass->events));
    pass->events.size = 0;
}

bool pass_open(Pass *pass, Config *config) {
    Outdir *outdir = &config->outdir;
    const char *root = pass->workspace->root;
    char *usual = path_join(root, DEFAULT_OUTPUT), *problem;
    Status status = outdir_open(outdir, root, strcmp(outdir->path, usual) == 0, &problem);
    if (problem)
        pass_note(pass, status,
                  diagnostic_new(SEVERITY_ERROR, outdir->path, 0,
                                 "cannot use this output folder: %s", problem));
    free(problem);
    free(usual);
    return status == STATUS_DONE;
}

// A scratch target starts from what its twin has recorded.
static void adopt_twins(const Pass *pass, const Targets *targets) {
    array_each (target, targets) {
        const Target *twin = (*target)->trace ? NULL : plan_twin(pass->plan, *target);
        if (twin && twin->trace)
            target_set_trace(*target, trace_new(twin->trace->outcome, twin->trace->parts,
                                                twin->trace->reads, twin->trace->read_count));
    }
}

static bool is_due(const Target *target, bool thorough) {
    bool retry = thorough && target->trace && target->trace->outcome.verdict >= VERDICT_STARVED;
    return !target->goal->profile->broken && (target->suspect || target->damaged || retry);
}

// Keeps those that are sweeps, or those that are not.
static void keep_kind(Targets *targets, bool sweeps) {
    size_t kept = 0;
    array_each (target, targets)
        if ((*target)->is_sweep == sweeps)
            targets->items[kept++] = *target;
    targets->count = kept;
}

static void find_due(Pass *pass, Config *config, bool sweeps, bool thorough, Targets *due) {
    Targets candidates = {0};
    if (thorough)
        select_in(pass, config, &candidates);
    else
        array_each (target, &pass->plan->queued)
            if ((*target)->config == config && (*target)->watched)
                array_push(&candidates, *target);
    keep_kind(&candidates, sweeps);
    if (pass->plan->lasting)
        adopt_twins(pass, &candidates);
    if (thorough && config->outdir.root)
        inspect_outputs(pass, config, &candidates);
    array_each (target, &candidates)
        if (is_due(*target, thorough))
            array_push(due, *target);
    array_free(&candidates);
}

// Returns whether any was expanded.
static bool build_kind(Pass *pass, Config *config, bool sweeps, bool thorough) {
    Targets due = {0};
    find_due(pass, config, sweeps, thorough, &due);
    bool expanded = due.count && batch_run(pass, config, &due);
    array_free(&due);
    return expanded;
}

static bool has_queued(const Pass *pass, const Config *config) {
    array_each (target, &pass->plan->queued)
        if ((*target)->config == config && (*target)->watched && is_due(*target, false))
            return true;
    return false;
}

static void build_config(Pass *pass, Config *config) {
    bool thorough = pass->thorough;
    if (!thorough && !has_queued(pass, config))
        return;
    if (pass->effort == EFFORT_WRITE || pass->effort == EFFORT_PREVIEW) {
        if (!pass_open(pass, config))
            return;
        thorough |= config->outdir.reloaded;
        config->outdir.reloaded = false;
    }
    if (thorough && pass->effort == EFFORT_WRITE)
        outdir_remove_temporaries(&config->outdir);
    if (build_kind(pass, config, true, thorough) || (pass->plan->lasting && config->sweeps.count))
        plan_update_points(pass->plan, config);
    if (config->untidy && pass->effort == EFFORT_WRITE && !pass->plan->tree->fault)
        tidy_run(pass, config, CHORE_MAKE_ROOM);
    build_kind(pass, config, false, thorough);
}

static void finish_config(Pass *pass, Config *config) {
    Tree *tree = pass->plan->tree;
    if (pass->effort != EFFORT_PREVIEW)
        judge_sweeps(config);
    bool due = pass->thorough || config->untidy || config->companion_epoch != tree->companion_epoch;
    bool tidies = pass->effort == EFFORT_WRITE || pass->effort == EFFORT_PREVIEW;
    if (due && tidies && !pass->workspace->shared->stopping &&
        (config->outdir.root || (!pass->thorough && pass_open(pass, config))))
        tidy_run(pass, config, CHORE_ALL);
    else if (due)
        config->companion_epoch = tree->companion_epoch;
    outdir_close(&config->outdir);
}

static void note_tree_fault(Pass *pass) {
    Tree *tree = pass->plan->tree;
    if (tree->fault)
        pass_note(pass, STATUS_FAULT,
                  diagnostic_new(SEVERITY_ERROR, tree->fault_path, 0, "cannot read it: %s",
                                 file_error(tree->fault)));
    pass->keep_orphans |= tree->fault != 0;
    tree->fault = 0;
}

void pass_unqueue(const Pass *pass) {
    Targets *queued = &pass->plan->queued;
    size_t kept = 0;
    array_each (slot, queued) {
        Target *target = *slot;
        target->queued = target->watched && target->suspect &&
                         (pass->cancelled || !scope_has(&pass->scope, target));
        if (target->queued)
            queued->items[kept++] = target;
    }
    queued->count = kept;
}

bool pass_is_called_for(const Plan *plan) {
    const Tree *tree = plan->tree;
    if (plan->outdated || plan->queued.count || tree->changed.count ||
        plan->survey_epoch != tree->survey_epoch)
        return true;
    array_each (goal, &plan->goals.list)
        if ((*goal)->watched && (*goal)->config->companion_epoch != tree->companion_epoch)
            return true;
    return false;
}

void pass_run(Pass *pass) {
    Plan *plan = pass->plan;
    for (int round = 1; round <= MOST_ROUNDS; round++) {
        pass->cancelled = false;
        pass->must_end = round == MOST_ROUNDS;
        plan_take_changes(plan);
        plan_update(plan, pass->threads);
        if (pass->scope.folder)
            pass->scope.config = plan_config(plan, pass->scope.folder, true);
        array_each (config, &plan->configs)
            if (scope_has_config(pass, *config))
                build_config(pass, *config);
        // After a save, the next one is better left to settle first.
        bool again = pass_is_awaited(pass) && (pass->cancelled || plan->tree->changed.count);
        if (!again || pass->workspace->shared->stopping)
            break;
        refresh_all(plan->tree, (Refresh){.threads = pass->threads});
    }
    pass->workspace->tree_unverified |= pass->cancelled;
    note_tree_fault(pass);
    array_each (config, &plan->configs)
        if (scope_has_config(pass, *config))
            finish_config(pass, *config);
    note_tree_fault(pass);
    if (pass->cancelled && pass->reply)
        pass_note(pass, STATUS_FAULT,
                  diagnostic_new(SEVERITY_ERROR, NULL, 0, "the build was cut short: %s",
                                 pass->workspace->shared->stopping ? "the daemon is stopping"
                                                                   : "its files keep changing"));
    pass_unqueue(pass);
    pass_send_events(pass);
}

void pass_free(Pass *pass) {
    free(pass->scope.folder);
    map_free(&pass->scope.paths);
    map_free(&pass->scope.sources);
    diagnostics_free(&pass->notes);
    buffer_free(&pass->events);
}
