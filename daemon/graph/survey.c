#include "daemon/graph/survey.h"

#include "daemon/files/names.h"
#include "daemon/graph/census.h"

static void scan_listed(Census *census) {
    Nodes nodes = {0};
    array_each (listed, &census->listed)
        array_push(&nodes, listed->file->node);
    tree_look_all(census->question->tree, &nodes, census_detail(census), census->question->threads);
    array_free(&nodes);
}

// NULL for a scenario.
static const char *reason_to_skip(const Census *census, const Listed *listed) {
    const Settings *settings = census->question->settings;
    const SourceFile *file = listed->file;
    if (census_matches(census, &settings->scenarios, listed))
        return NULL;
    return census_matches(census, &settings->excludes, listed) ? "excluded"
           : file->node->seen.binary                           ? "binary"
           : file->in_circle                                   ? "circle"
           : !file->mentioned_by                               ? NULL
           : file->swept                                       ? "swept"
                                                               : "included";
}

static void classify(Census *census, const Listed *listed) {
    Survey *survey = census->survey;
    if (!listed->named && !name_is_model(listed->path))
        return;
    const char *reason = listed->named ? NULL : reason_to_skip(census, listed);
    if (!reason) {
        strings_add(&survey->scenarios, listed->path);
        return;
    }
    if (listed->file->in_circle)
        strings_add(&survey->unsure, listed->path);
    const SourceFile *by = listed->file->mentioned_by;
    if (census->question->explain)
        array_push(&survey->skipped, (Skipped){string_copy(listed->path), reason,
                                               by ? node_path_copy(by->node) : NULL});
}

void survey_take(Survey *survey, const Question *question) {
    Census census = {.question = question, .survey = survey};
    size_t wanted = census_list(&census);
    if (census.folders.count) {
        scan_listed(&census);
        census_link(&census);
        census_find_circles(&census, wanted);
    }
    for (size_t i = 0; i < wanted; i++)
        classify(&census, &census.listed.items[i]);
    array_free(&census.listed);
    map_free(&census.files);
    map_free(&census.folders);
    arena_free(&census.arena);
}

void survey_free(Survey *survey) {
    strings_free(&survey->scenarios);
    array_each (skipped, &survey->skipped) {
        free(skipped->path);
        free(skipped->by);
    }
    array_free(&survey->skipped);
    diagnostics_free(&survey->problems);
    strings_free(&survey->unsure);
}
