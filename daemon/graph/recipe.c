#include "daemon/graph/recipe.h"

#include "base/path.h"
#include "daemon/graph/point.h"

enum { MOST_CAUSE_BYTES = 2048 };

Slice recipe_label(const Target *target) {
    return target->sweep ? slice_of(path_name(target->key)) : path_stem(target->key);
}

static void add_point_values(Recipe *recipe, Slice values) {
    for (PointValue value; point_next_value(&values, &value);) {
        if (value.is_param)
            array_push(&recipe->model.params, string_format("%s=%s", value.name, value.text));
        else
            array_push(&recipe->own, (Input){string_copy(value.name), string_copy(value.literal),
                                             .forced = true});
    }
}

void recipe_init(Recipe *recipe, const Target *target, const char *root) {
    const Profile *profile = target->goal->profile;
    *recipe = (Recipe){
        .profile = profile, .entry = target_entry(target, root), .options = profile->options};
    if (!target->is_sweep) {
        recipe->model.check = profile->settings.model.check;
        strings_extend(&recipe->model.params, &profile->settings.model.params);
    }
    if (target->sweep) {
        add_point_values(recipe, point_open(target->point).values);
        recipe->options = hash_extend(recipe->options, slice_of(recipe->entry));
        recipe->options = hash_extend(recipe->options, slice_of(target->output));
        recipe->options = hash_extend_strings(recipe->options, &recipe->model.params);
    }
    if (!recipe_input(recipe, SLICE("__SCENARIO__")))
        array_push(&recipe->own,
                   (Input){string_copy("__SCENARIO__"), literal_of_string(recipe_label(target)),
                           .predefined = true});
}

void recipe_free(Recipe *recipe) {
    free(recipe->entry);
    inputs_free(&recipe->own);
    array_free(&recipe->all);
    strings_free(&recipe->model.params);
}

const Input *recipe_input(const Recipe *recipe, Slice name) {
    const Input *input = inputs_find(&recipe->own, name);
    return input ? input : inputs_find(&recipe->profile->inputs, name);
}

static int compare_inputs(const void *a, const void *b) {
    return strcmp(((const Input *)a)->name, ((const Input *)b)->name);
}

const Inputs *recipe_all_inputs(Recipe *recipe) {
    if (recipe->all.count)
        return &recipe->all;
    array_each (input, &recipe->own)
        array_push(&recipe->all, *input);
    array_each (input, &recipe->profile->inputs)
        if (!inputs_find(&recipe->own, slice_of(input->name)))
            array_push(&recipe->all, *input);
    array_sort(&recipe->all, compare_inputs);
    return &recipe->all;
}

static Hash listing_answer(Recipe *recipe) {
    Hash answer = {0};
    array_each (input, recipe_all_inputs(recipe))
        if (!input->predefined)
            answer =
                hash_extend(hash_extend(answer, slice_of(input->name)), slice_of(input->literal));
    return answer;
}

Hash recipe_answer(Recipe *recipe, UseKind kind, Slice name) {
    if (kind == USE_ALL_INPUTS)
        return listing_answer(recipe);
    if (kind == USE_SEARCH_LIST)
        return hash_extend_strings((Hash){0}, &recipe->profile->settings.search);
    const Input *input = recipe_input(recipe, name);
    if (kind == USE_DEFINITION)
        return (Hash){0, input && input->forced};
    return input ? hash_of(slice_of(input->literal)) : (Hash){0};
}

void recipe_to_words(const Recipe *recipe, Strings *words) {
    const Settings *settings = &recipe->profile->settings;
    settings_to_words(settings, words);
    array_each (input, &recipe->own)
        if (!input->predefined)
            array_push(words, string_format("--set=%s=%s", input->name, input->literal));
    for (size_t i = settings->model.params.count; i < recipe->model.params.count; i++)
        array_push(words, string_format("--param=%s", recipe->model.params.items[i]));
}

static void blame_read(Buffer *causes, const Read *read) {
    Cause cause = read_kind(read) == NODE_ABSENT     ? CAUSE_APPEARED
                  : node_is(read->node, NODE_ABSENT) ? CAUSE_VANISHED
                                                     : CAUSE_CHANGED;
    bool listing = read->aspect == ASPECT_SPELLINGS;
    char *path = node_path_copy(listing ? read->node->parent : read->node);
    causes_add(causes, listing ? CAUSE_CHANGED : cause, slice_of(path));
    free(path);
}

static void validate_reads(const Trace *trace, Tree *tree, Buffer *causes) {
    const Read *end = trace->reads + trace->read_count;
    bool blamed = false;
    for (const Read *read = trace->reads; read < end && causes->size < MOST_CAUSE_BYTES; read++) {
        // A file that appears also changes its spellings, which is not worth saying twice.
        if (blamed && read->aspect == ASPECT_SPELLINGS)
            continue;
        if (!hash_equal(read->answer, read_answer(tree, read->node, read->aspect))) {
            blame_read(causes, read);
            blamed = true;
        }
    }
}

bool trace_reads_hold(const Trace *trace, Tree *tree) {
    Buffer causes = {0};
    validate_reads(trace, tree, &causes);
    bool hold = causes.size == 0;
    buffer_free(&causes);
    return hold;
}

static void validate_uses(Recipe *recipe, Slice uses, Buffer *causes) {
    for (Use use; causes->size < MOST_CAUSE_BYTES && uses_next(&uses, &use);)
        if (!hash_equal(use.answer, recipe_answer(recipe, use.kind, use.name)))
            causes_add(causes, use.name.size ? CAUSE_INPUT : CAUSE_FLAGS, use.name);
}

bool recipe_validate(Recipe *recipe, const Trace *trace, Tree *tree, Buffer *causes) {
    size_t before = causes->size;
    if (!trace || trace->outcome.verdict >= VERDICT_STARVED) {
        causes_add(causes, trace ? CAUSE_RETRY : CAUSE_NEW, SLICE(""));
        return false;
    }
    if (!hash_equal(trace->outcome.options, recipe->options))
        causes_add(causes, CAUSE_FLAGS, SLICE(""));
    validate_reads(trace, tree, causes);
    validate_uses(recipe, trace->parts[PART_USES], causes);
    return causes->size == before;
}
