#include "daemon/graph/plan.h"

#include <errno.h>

#include "base/file.h"
#include "base/path.h"
#include "daemon/files/resolve.h"
#include "daemon/graph/point.h"
#include "project/root.h"

enum { LARGEST_FLAGS_FILE = 16 << 20 };

void plan_init(Plan *plan, Tree *tree, Goals goals, Plan *lasting) {
    *plan = (Plan){.tree = tree, .goals = goals, .lasting = lasting, .outdated = true};
    plan->default_output =
        lasting ? string_copy(lasting->default_output) : path_join(goals.root, DEFAULT_OUTPUT);
}

void plan_free(Plan *plan) {
    plan_clear_unsaved(plan);
    array_each (config, &plan->configs)
        config_free(*config);
    array_free(&plan->configs);
    array_free(&plan->queued);
    goals_free(&plan->goals);
    buffer_free(&plan->flags_file);
    free(plan->default_output);
}

void plan_set_goals(Plan *plan, Goals goals) {
    string_replace(&goals.root, string_copy(plan->goals.root));
    array_each (config, &plan->configs)
        map_free(&(*config)->owners);
    goals_free(&plan->goals);
    plan->goals = goals;
    plan->outdated = true;
}

static Defaults plan_defaults(const Plan *plan) {
    return (Defaults){plan->goals.root, buffer_slice(&plan->flags_file),
                      plan->flags_error == ENOENT ? 0 : plan->flags_error, plan->goals.date,
                      plan->goals.user};
}

Profile *plan_profile(const Plan *plan, const Strings *words) {
    Defaults defaults = plan_defaults(plan);
    return profile_new(&defaults, words);
}

// While the file is broken, the default output folder stays what it was.
void plan_read_flags(Plan *plan) {
    char *path = path_join(plan->goals.root, FLAGS_FILE);
    plan->flags_node = resolve_for(plan->tree, plan->tree->top, path, INTEREST_SURVEY).node;
    tree_look(plan->tree, plan->flags_node, DETAIL_HASH);
    plan->flags_file.size = 0;
    plan->flags_error = file_read(AT_FDCWD, path, LARGEST_FLAGS_FILE, &plan->flags_file);
    free(path);
    Profile *bare = plan_profile(plan, &(Strings){0});
    if (bare->settings.output || !bare->broken)
        string_replace(&plan->default_output,
                       path_join(plan->goals.root,
                                 bare->settings.output ? bare->settings.output : DEFAULT_OUTPUT));
    plan->default_jobs = bare->settings.jobs;
    profile_free(bare);
}

char *plan_folder(const Plan *plan, const char *output) {
    return path_resolve("", output ? output : plan->default_output);
}

bool plan_builds_into(const Plan *plan, const Goal *goal, const char *folder) {
    char *own = plan_folder(plan, goal->output);
    bool same = strcmp(own, folder) == 0;
    free(own);
    return same;
}

Config *plan_config(Plan *plan, const char *folder, bool add) {
    array_each (config, &plan->configs)
        if (strcmp((*config)->outdir.path, folder) == 0)
            return *config;
    Config *config = add ? config_new(plan, folder) : NULL;
    if (config)
        array_push(&plan->configs, config);
    return config;
}

Target *plan_twin(const Plan *plan, const Target *target) {
    Config *config =
        plan->lasting ? plan_config(plan->lasting, target->config->outdir.path, false) : NULL;
    return config ? map_get(&config->targets, slice_of(target->key)) : NULL;
}

void plan_suspect(Plan *plan, Target *target) {
    target->suspect = true;
    if (!target->queued) {
        target->queued = true;
        array_push(&plan->queued, target);
    }
}

void plan_mark_unsaved(Plan *plan, Target *target) {
    if (!target->unsaved && target->trace) {
        target->unsaved = true;
        array_push(&plan->unsaved, target);
    }
}

void plan_clear_unsaved(Plan *plan) {
    array_each (target, &plan->unsaved)
        (*target)->unsaved = false;
    array_free(&plan->unsaved);
    array_each (name, &plan->dropped) {
        free(name->folder);
        free(name->key);
    }
    array_free(&plan->dropped);
}

void plan_take_changes(Plan *plan) {
    array_each (node, &plan->tree->changed) {
        (*node)->changed = false;
        for (Read *read = (*node)->readers; read; read = read->next)
            plan_suspect(read->target->config->plan, read->target);
    }
    array_free(&plan->tree->changed);
}

static void want(Plan *plan, Target *target, Goal *goal) {
    if (!hash_equal(target->profile_key, goal->profile->key) || (goal->watched && !target->watched))
        plan_suspect(plan, target);
    target->goal = goal;
    target->watched = goal->watched;
    target->profile_key = goal->profile->key;
    target->plan_round = plan->round;
}

static void want_points(Plan *plan, Target *sweep) {
    Slice points = sweep->trace ? sweep->trace->parts[PART_POINTS] : SLICE(""), record;
    for (Place place; points_next(&points, &record, &place);) {
        char *key = path_join(sweep->key, point_open(record).name);
        Target *point = config_target(sweep->config, key);
        want(plan, point, sweep->goal);
        if (target_set_point(point, sweep, record)) {
            plan_suspect(plan, point);
            sweep->config->untidy = true;
        }
        free(key);
    }
}

// Completes the round for one output folder, in which its sweeps and files have been wanted.
static void finish_round(Plan *plan, Config *config) {
    Targets unwanted = {0};
    config->sweeps.count = 0;
    map_each (Target, target, &config->targets)
        if (target->is_sweep && target->plan_round == plan->round)
            array_push(&config->sweeps, target);
    array_each (sweep, &config->sweeps)
        want_points(plan, *sweep);
    map_each (Target, target, &config->targets)
        if (target->plan_round != plan->round)
            array_push(&unwanted, target);
    array_keep(target, &plan->queued,
               (*target)->config != config || (*target)->plan_round == plan->round);
    array_keep(target, &plan->unsaved,
               (*target)->config != config || (*target)->plan_round == plan->round);
    array_each (target, &unwanted) {
        array_push(&plan->dropped,
                   (TargetName){string_copy(config->outdir.path), string_copy((*target)->key)});
        config_remove(config, *target);
    }
    array_free(&unwanted);
    config->plain = false;
    plan->news = true;
}

void plan_update_points(Plan *plan, Config *config) {
    plan->round++;
    map_each (Target, target, &config->targets)
        if (!target->sweep)
            target->plan_round = plan->round;
    finish_round(plan, config);
}

static void prepare_goal(Plan *plan, Goal *goal) {
    Defaults defaults = plan_defaults(plan);
    if (!goal->profile || !hash_equal(goal->profile->key, profile_key(&defaults, &goal->flags))) {
        profile_free(goal->profile);
        goal->profile = profile_new(&defaults, &goal->flags);
    }
    char *folder = plan_folder(plan, goal->output);
    goal->config = plan_config(plan, folder, true);
    array_each (path, &goal->paths)
        map_put(&goal->config->owners, slice_of(*path), goal);
    free(folder);
}

// The key may have been a point's, before a folder took the name of its sweep.
static void want_file(Plan *plan, const char *path, Goal *goal) {
    Target *target = config_target(goal->config, path);
    if (target->sweep) {
        target_set_file(target);
        plan_suspect(plan, target);
    }
    want(plan, target, goal);
}

static void survey_goal(Plan *plan, Goal *goal, const Strings *folders, unsigned threads) {
    Strings whole = {0};
    strings_add(&whole, "");
    survey_free(&goal->survey);
    survey_take(&goal->survey,
                &(Question){plan->tree, plan->goals.root, &goal->paths,
                            plan->flags_error == ENOENT ? &goal->peers : &whole, folders,
                            &goal->profile->settings, threads, .explain = plan->lasting});
    array_each (path, &goal->survey.scenarios)
        if (paths_cover(&goal->config->owners, slice_of(*path)) == goal)
            want_file(plan, *path, goal);
    strings_free(&goal->survey.scenarios);
    strings_free(&whole);
}

static void drop_unused_configs(Plan *plan) {
    size_t kept = 0;
    array_each (config, &plan->configs) {
        if ((*config)->owners.count)
            plan->configs.items[kept++] = *config;
        else
            config_free(*config);
    }
    plan->configs.count = kept;
}

// An output folder may be a link, and is not in the tree.
static bool has_moved_folder(const Plan *plan) {
    const Goal *last = NULL;
    array_each (goal, &plan->goals.list) {
        if (!(last && string_equal(last->output, (*goal)->output)) &&
            !plan_builds_into(plan, *goal, (*goal)->config->outdir.path))
            return true;
        last = *goal;
    }
    return false;
}

void plan_update(Plan *plan, unsigned threads) {
    if (!plan->outdated && plan->survey_epoch == plan->tree->survey_epoch &&
        !has_moved_folder(plan))
        return;
    if (!plan->lasting)
        tree_clear_interest(plan->tree);
    plan_read_flags(plan);
    plan->round++;
    array_each (config, &plan->configs)
        map_free(&(*config)->owners);
    array_each (goal, &plan->goals.list)
        prepare_goal(plan, *goal);
    Strings folders = {0};
    array_each (config, &plan->configs)
        strings_add(&folders, (*config)->outdir.path);
    array_each (goal, &plan->goals.list)
        survey_goal(plan, *goal, &folders, threads);
    strings_free(&folders);
    array_each (config, &plan->configs)
        finish_round(plan, *config);
    drop_unused_configs(plan);
    plan->survey_epoch = plan->tree->survey_epoch;
    plan->outdated = false;
    plan->news = true;
}
