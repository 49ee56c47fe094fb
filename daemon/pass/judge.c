#include "daemon/pass/judge.h"

#include "base/path.h"
#include "base/suggest.h"
#include "daemon/graph/plan.h"
#include "daemon/graph/point.h"

// A name after `with`.
typedef struct {
    const char *name;
    Place place;
    const Target *point; // the first that has it
    bool excused;        // a point reads it, or has not got far enough to tell
} Setting;

typedef struct {
    Target *sweep;
    ARRAY(Setting) settings;
    Map outputs; // each hash, to the first point that has it
    Diagnostic twins;
    size_t twin_count;
} Trial;

static bool is_built(const Target *point) {
    return point->trace && !point->suspect && point->trace->outcome.verdict == VERDICT_BUILT;
}

static bool reads_name(const Target *point, const char *name) {
    Slice uses = point->trace->parts[PART_USES];
    for (Use use; uses_next(&uses, &use);)
        if (use.kind == USE_INPUT && strcmp(use.name.data, name) == 0)
            return true;
    return false;
}

static Setting *setting_named(Trial *trial, const char *name, const Target *point, Place place) {
    array_each (setting, &trial->settings)
        if (strcmp(setting->name, name) == 0)
            return setting;
    array_push(&trial->settings, (Setting){name, place, point, false});
    return &trial->settings.items[trial->settings.count - 1];
}

static void hear_values(Trial *trial, const Target *point, Place place) {
    Slice values = point_open(point->point).values;
    for (PointValue value; point_next_value(&values, &value);) {
        Setting *setting = value.is_param ? NULL : setting_named(trial, value.name, point, place);
        if (setting && !setting->excused)
            setting->excused = !is_built(point) || reads_name(point, value.name);
    }
}

static void hear_output(Trial *trial, Target *point, Place place) {
    Slice hash = SLICE_OVER(point->trace->outcome.output);
    const Target *first = map_get(&trial->outputs, hash);
    if (!first)
        map_put(&trial->outputs, hash, point);
    else if (trial->twin_count++ == 0)
        trial->twins = diagnostic_new(SEVERITY_WARNING, place.file, place.line,
                                      "the points '%s' and '%s' have identical outputs",
                                      path_name(first->key), path_name(point->key));
}

static void pronounce(Target *sweep, Diagnostic diagnostic) {
    if (sweep->goal->profile->settings.warnings_fail)
        diagnostic.severity = SEVERITY_ERROR;
    sweep->rejected |= diagnostic.severity == SEVERITY_ERROR;
    remarks_add(sweep->judgement, &diagnostic);
    diagnostic_free(&diagnostic);
}

static Diagnostic unread_error(const Setting *setting) {
    Suggestion near = {.word = slice_of(setting->name)};
    Slice uses = setting->point->trace->parts[PART_USES];
    for (Use use; uses_next(&uses, &use);)
        suggestion_offer(&near, use.name);
    Diagnostic error =
        diagnostic_new(SEVERITY_ERROR, setting->place.file, setting->place.line,
                       "no point reads '%s', so its value changes nothing", setting->name);
    if (near.best.size)
        diagnostic_add_note(&error, NULL, 0, 0, "did you mean '%.*s'?", SLICE_ARGS(near.best));
    else
        diagnostic_add_note(&error, NULL, 0, 0,
                            "to set a parameter of the model, write 'with param %s = ...'",
                            setting->name);
    return error;
}

static void judge(Target *sweep) {
    Trial trial = {.sweep = sweep};
    Slice points = sweep->trace->parts[PART_POINTS], record;
    for (Place place; is_built(sweep) && points_next(&points, &record, &place);) {
        char *key = path_join(sweep->key, point_open(record).name);
        Target *point = map_get(&sweep->config->targets, slice_of(key));
        free(key);
        hear_values(&trial, point, place);
        if (is_built(point))
            hear_output(&trial, point, place);
    }
    sweep->judgement = memory_new(sizeof *sweep->judgement);
    sweep->rejected = false;
    array_each (setting, &trial.settings)
        if (!setting->excused)
            pronounce(sweep, unread_error(setting));
    if (trial.twin_count > 1)
        diagnostic_add_note(&trial.twins, NULL, 0, 0, "in all, %zu points repeat an earlier one",
                            trial.twin_count);
    if (trial.twin_count && !sweep->rejected)
        pronounce(sweep, trial.twins);
    else if (trial.twin_count)
        diagnostic_free(&trial.twins);
    array_free(&trial.settings);
    map_free(&trial.outputs);
}

void judge_sweeps(Config *config) {
    array_each (sweep, &config->sweeps) {
        if ((*sweep)->judgement || !(*sweep)->trace)
            continue;
        bool rejected = (*sweep)->rejected;
        judge(*sweep);
        config->plan->news |= rejected || (*sweep)->rejected;
    }
}
