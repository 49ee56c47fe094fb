#include "daemon/pass/report.h"

#include "base/arena.h"
#include "daemon/pass/idle_inputs.h"

typedef struct {
    Hash key;
    Slice event;
    const Target *first, *last; // NULL when it is about no target
    size_t count;
    bool hints_at_fragment;
} Group;

typedef struct {
    Extent extent;
    unsigned pass_number;
    Arena arena;
    Map by_key;
    ARRAY(Group *) groups;
    Tally tally;
} Account;

static void raise_status(Account *report, Status status) {
    report->tally.status = status_worst(report->tally.status, status);
}

static bool is_stray(const Target *target) {
    return target && target->trace && target->trace->outcome.verdict == VERDICT_FRAGMENT &&
           !map_get(&target->config->owners, slice_of(target->key));
}

static void add_remarks(void *context, Slice remarks, const Target *target) {
    Account *report = context;
    Hash key;
    Severity severity;
    for (Slice event; remarks_next(&remarks, &key, &severity, &event);) {
        if (severity == SEVERITY_ERROR)
            raise_status(report, STATUS_FAILED);
        else if (report->extent == EXTENT_ERRORS && target)
            continue;
        Group *group = map_get(&report->by_key, SLICE_OVER(key));
        if (!group) {
            group = arena_new(&report->arena, sizeof *group);
            *group = (Group){key,
                             {arena_string(&report->arena, event), event.size},
                             target,
                             .hints_at_fragment = severity == SEVERITY_ERROR && is_stray(target)};
            map_put(&report->by_key, SLICE_OVER(group->key), group);
            array_push(&report->groups, group);
        }
        group->count += group->last != target;
        group->last = target;
    }
}

static void add_diagnostics(Account *report, const Diagnostics *diagnostics) {
    Buffer remarks = {0};
    array_each (diagnostic, diagnostics)
        remarks_add(&remarks, diagnostic);
    add_remarks(report, buffer_slice(&remarks), NULL);
    buffer_free(&remarks);
}

static void add_target(Account *report, const Target *target) {
    bool failing = target_is_failing(target);
    report->tally.scenarios += target_counts(target);
    report->tally.failed += failing;
    if (failing)
        raise_status(report, target->trace && target->trace->outcome.verdict == VERDICT_FAULT
                                 ? STATUS_FAULT
                                 : STATUS_FAILED);
    bool said = report->extent == EXTENT_NEWS ? target->expanded_in == report->pass_number
                                              : !target->suspect;
    if (said && target->trace && !target->goal->profile->broken)
        add_remarks(report, target->trace->parts[PART_DIAGNOSTICS], target);
    if (target->judgement && (said || target->rejected))
        add_remarks(report, buffer_slice(target->judgement), target);
}

static void add_fragment_hint(json_t *event, const Target *target) {
    char *hint = string_format(
        "%s has no model block; if it is a stray fragment, leave it out with --exclude",
        target->key);
    if (!json_object_get(event, "notes"))
        json_object_set_new(event, "notes", json_array());
    json_array_append_new(json_object_get(event, "notes"),
                          json_pack("{so}", "message", wire_string(hint)));
    free(hint);
}

static void write_group(const Group *group, Buffer *lines) {
    json_t *event = json_loadb(group->event.data, group->event.size, 0, NULL);
    if (group->first) {
        json_object_set_new(event, "scenario", wire_slice(target_name(group->first)));
        json_object_set_new(event, "count", json_integer((json_int_t)group->count));
    }
    if (group->hints_at_fragment)
        add_fragment_hint(event, group->first);
    events_add(lines, event);
}

static void add_goals(Account *report, const Pass *pass) {
    array_each (goal, &pass->plan->goals.list) {
        if (!scope_has_goal(&pass->scope, *goal))
            continue;
        if (report->extent == EXTENT_ALL || (*goal)->profile->broken)
            add_diagnostics(report, &(*goal)->profile->diagnostics);
        add_diagnostics(report, &(*goal)->survey.problems);
    }
}

Tally report_diagnostics(const Pass *pass, Extent extent, Buffer *lines) {
    Account report = {extent, pass->number, .tally.status = pass->status};
    Targets targets = {0};
    scope_select(&pass->scope, pass->plan, &targets);
    add_goals(&report, pass);
    array_each (target, &targets)
        add_target(&report, *target);
    if (extent == EXTENT_ALL)
        idle_inputs_find(&targets, add_remarks, &report);
    add_diagnostics(&report, &pass->notes);
    array_each (group, &report.groups)
        write_group(*group, lines);
    array_free(&targets);
    array_free(&report.groups);
    map_free(&report.by_key);
    arena_free(&report.arena);
    return report.tally;
}

void report_summary(const Pass *pass, Tally tally, Buffer *lines) {
    const Config *config = pass->scope.config ? pass->scope.config : pass->busy_config;
    events_add(lines, json_pack("{ss sI sI sI sI sI so*}", "event", "summary", "scenarios",
                                (json_int_t)tally.scenarios, "expanded", (json_int_t)pass->expanded,
                                "written", (json_int_t)pass->written, "failed",
                                (json_int_t)tally.failed, "removed", (json_int_t)pass->removed,
                                "folder", wire_string(config ? config->outdir.path : NULL)));
}
