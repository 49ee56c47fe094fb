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

bool pass_open(Pass *pass, Config *config) {
    Outdir *outdir = &config->outdir;
    const char *root = pass->workspace->root;
    char *usual = path_resolve(root, DEFAULT_OUTPUT), *problem;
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

static void find_candidates(const Pass *pass, Config *config, bool thorough, Targets *targets) {
    if (thorough) {
        scope_select_in(&pass->scope, config, targets);
        return;
    }
    array_each (target, &pass->plan->queued)
        if ((*target)->config == config && (*target)->watched)
            array_push(targets, *target);
}

// Builds either the sweeps or the others. Returns whether any was expanded.
static bool build_kind(Pass *pass, Config *config, bool sweeps, bool thorough) {
    Targets due = {0};
    if (!sweeps || config->sweeps.count)
        find_candidates(pass, config, thorough, &due);
    array_keep(target, &due, (*target)->is_sweep == sweeps);
    if (pass->plan->lasting)
        adopt_twins(pass, &due);
    if (thorough && config->outdir.root)
        inspect_outputs(pass, config, &due);
    array_keep(target, &due, is_due(*target, thorough));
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

static bool uses_outputs(const Pass *pass) {
    return pass->effort == EFFORT_WRITE || pass->effort == EFFORT_PREVIEW;
}

static void build_config(Pass *pass, Config *config) {
    bool thorough = pass->thorough;
    if (!thorough && !has_queued(pass, config))
        return;
    if (uses_outputs(pass)) {
        if (!pass_open(pass, config))
            return;
        thorough |= config->outdir.reloaded;
        config->untidy |= config->outdir.reloaded;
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
    bool due = (pass->thorough && !config->plain) || config->untidy ||
               config->companion_epoch != tree->companion_epoch;
    // A thorough pass has tried to open the folder already, and has said why if it could not.
    bool tidies = due && uses_outputs(pass) && !pass->workspace->shared->stopping;
    if (tidies && (config->outdir.root || (!pass->thorough && pass_open(pass, config))))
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
    array_each (target, queued)
        (*target)->queued = (*target)->watched && (*target)->suspect &&
                            (pass->cancelled || !scope_has(&pass->scope, *target));
    array_keep(target, queued, (*target)->queued);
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

static void run_round(Pass *pass) {
    Plan *plan = pass->plan;
    pass->cancelled = false;
    plan_take_changes(plan);
    plan_update(plan, pass->threads);
    if (pass->scope.folder)
        pass->scope.config = plan_config(plan, pass->scope.folder, true);
    array_each (config, &plan->configs)
        if (scope_has_config(&pass->scope, *config))
            build_config(pass, *config);
}

// With no client waiting, the save that got in the way is better left to settle first.
static bool needs_another_round(const Pass *pass) {
    return (pass->cancelled || pass->plan->tree->changed.count) && pass_is_awaited(pass) &&
           !pass->must_end && !pass->workspace->shared->stopping;
}

// Returns whether writing has upset outputs that had been verified.
static bool build_and_tidy(Pass *pass) {
    Plan *plan = pass->plan;
    run_round(pass);
    for (int round = 2; needs_another_round(pass); round++) {
        pass->must_end = round == MOST_ROUNDS;
        refresh_all(plan->tree, (Refresh){.threads = pass->threads});
        run_round(pass);
    }
    pass->workspace->tree_unverified |= pass->cancelled;
    note_tree_fault(pass);
    bool upset = false;
    array_each (config, &plan->configs) {
        if (!scope_has_config(&pass->scope, *config))
            continue;
        finish_config(pass, *config);
        upset |= (*config)->outdir.upset;
        (*config)->outdir.upset = false;
    }
    note_tree_fault(pass);
    return upset;
}

void pass_run(Pass *pass) {
    if (build_and_tidy(pass)) {
        pass->thorough = true;
        build_and_tidy(pass);
    }
    if (pass->cancelled && pass->reply)
        pass_note(pass, STATUS_FAULT,
                  diagnostic_new(SEVERITY_ERROR, NULL, 0, "the build was cut short: %s",
                                 pass->workspace->shared->stopping ? "the daemon is stopping"
                                                                   : "its files keep changing"));
    pass_unqueue(pass);
    pass_send_events(pass);
}

void pass_free(Pass *pass) {
    scope_free(&pass->scope);
    diagnostics_free(&pass->notes);
    buffer_free(&pass->events);
}
