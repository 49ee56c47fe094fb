#include "client/replay.h"

#include "client/request.h"

Status replay_entry(Replay *replay, Call *call, const json_t *entry, bool with_map) {
    *replay = (Replay){.map = with_map ? line_map_new() : NULL};
    Status status = recipe_of_entry(&replay->recipe, call, entry);
    // The text is wanted even when the model in it is wrong.
    replay->recipe.settings.model.check = replay->recipe.settings.warnings_fail = false;
    status = status ? status : disk_host_open(&replay->disk, call, &replay->recipe, SEVERITY_ERROR);
    return status ? status : disk_host_expand(&replay->disk, replay->map, &replay->text);
}

Status replay_operand(Replay *replay, Call *call, const char *operand, bool with_map,
                      json_t **entry) {
    *replay = (Replay){0};
    Status status = request_entry(call, operand, json_pack("{sb}", "recipes", true), entry);
    return status ? status : replay_entry(replay, call, *entry, with_map);
}

void replay_free(Replay *replay) {
    if (replay->map)
        line_map_free(replay->map);
    buffer_free(&replay->text);
    disk_host_close(&replay->disk);
    recipe_free(&replay->recipe);
}
