#include "daemon/pass/idle_inputs.h"

#include "base/suggest.h"
#include "project/input_notes.h"

typedef struct {
    const Target *reader; // the last that read it
    bool noticed;         // it was read, or has had its warning
    Buffer warning;       // about the first scenario that replaced it, and counted for all
} Fate;

// The inputs of one profile.
typedef struct {
    const Profile *profile;
    Fate *fates;
    bool cut_short; // a scenario failed, perhaps before it got to an input
    RemarkSink *sink;
    void *context;
} Audit;

static bool is_users_own(const Input *input) {
    return !input->predefined && !input->feeds_input;
}

static void add_warning(const Audit *audit, Buffer *remarks, Diagnostic warning) {
    if (audit->profile->settings.warnings_fail)
        warning.severity = SEVERITY_ERROR;
    remarks_add(remarks, &warning);
    diagnostic_free(&warning);
}

static void hear_use(Audit *audit, const Target *target, Use use) {
    const Inputs *inputs = &audit->profile->inputs;
    const Input *input = inputs_find(inputs, use.name);
    if (!input || !is_users_own(input))
        return;
    Fate *fate = &audit->fates[input - inputs->items];
    bool replaced =
        use.kind == USE_DEFINITION && hash_is_none(use.answer) && fate->reader != target;
    fate->noticed |= replaced || use.kind == USE_INPUT;
    fate->reader = use.kind == USE_INPUT ? target : fate->reader;
    if (replaced && !fate->warning.size) {
        char *file = use.from ? node_path_copy(target->trace->reads[use.from - 1].node) : NULL;
        add_warning(audit, &fate->warning, input_replaced_warning(input, (Place){file, use.line}));
        free(file);
    }
    if (replaced)
        audit->sink(audit->context, buffer_slice(&fate->warning), target);
}

static void hear_target(Audit *audit, const Target *target) {
    audit->cut_short |= !target->trace || target_is_failing(target);
    if (!target->trace)
        return;
    Slice uses = target->trace->parts[PART_USES];
    for (Use use; uses_next(&uses, &use);)
        hear_use(audit, target, use);
}

static Slice nearest_name(const Targets *targets, const Input *input) {
    Suggestion near = {.word = slice_of(input->name)};
    array_each (target, targets) {
        Slice uses = (*target)->trace ? (*target)->trace->parts[PART_USES] : SLICE("");
        for (Use use; uses_next(&uses, &use);)
            suggestion_offer(&near, use.name);
    }
    return near.best;
}

static void audit_profile(Audit audit, const Targets *targets) {
    const Inputs *inputs = &audit.profile->inputs;
    bool any = false;
    array_each (input, inputs)
        any |= is_users_own(input);
    if (!any)
        return;
    audit.fates = memory_new(inputs->count * sizeof *audit.fates);
    array_each (target, targets)
        if (hash_equal((*target)->profile_key, audit.profile->key))
            hear_target(&audit, *target);
    array_each (input, inputs) {
        Fate *fate = &audit.fates[input - inputs->items];
        if (is_users_own(input) && !input->is_default && !audit.cut_short && !fate->noticed) {
            add_warning(&audit, &fate->warning,
                        input_unread_warning(input, nearest_name(targets, input)));
            audit.sink(audit.context, buffer_slice(&fate->warning), NULL);
        }
        buffer_free(&fate->warning);
    }
    free(audit.fates);
}

void idle_inputs_find(const Targets *targets, RemarkSink *sink, void *context) {
    Map audited = {0};
    const Profile *last = NULL;
    array_each (target, targets) {
        Profile *profile = (*target)->goal->profile;
        if (profile != last && !map_get(&audited, SLICE_OVER(profile->key))) {
            map_put(&audited, SLICE_OVER(profile->key), profile);
            audit_profile((Audit){profile, .sink = sink, .context = context}, targets);
        }
        last = profile;
    }
    map_free(&audited);
}
