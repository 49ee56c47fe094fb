#include "client/building.h"

#include "base/clock.h"

enum { MOST_FOLDERS = 3 };

typedef struct {
    const char *request;
    json_t *fields;
    Tally tally;
    bool has_summary;
    int64_t elapsed;
} Building;

void tally_add(Tally *tally, const json_t *summary) {
    tally->scenarios += wire_get_integer(summary, "scenarios");
    tally->expanded += wire_get_integer(summary, "expanded");
    tally->written += wire_get_integer(summary, "written");
    tally->failed += wire_get_integer(summary, "failed");
    tally->removed += wire_get_integer(summary, "removed");
    char *folder = wire_get_string(summary, "folder");
    if (folder && !strings_contain(&tally->folders, folder))
        strings_add(&tally->folders, folder);
    free(folder);
}

void tally_free(Tally *tally) {
    strings_free(&tally->folders);
    *tally = (Tally){0};
}

// Starts with a colon or a comma, as its place in the line demands. Nothing for none.
static void count_put(Stream *out, size_t start, Style style, json_int_t count, const char *what) {
    if (count <= 0)
        return;
    stream_put(out, STYLE_PLAIN, out->line.size == start ? ": " : ", ");
    stream_put(out, style, "%lld %s", count, what);
}

static void counts_put(Stream *out, const Building *building) {
    const Tally *tally = &building->tally;
    size_t start = out->line.size;
    json_int_t sound = tally->scenarios - tally->failed;
    if (string_equal(building->request, "check")) {
        count_put(out, start, STYLE_GREEN, sound, "without errors");
    } else if (string_equal(building->request, "preview")) {
        count_put(out, start, STYLE_YELLOW, tally->expanded, "to expand");
        count_put(out, start, STYLE_PLAIN, sound - tally->expanded, "up to date");
        count_put(out, start, STYLE_PLAIN, tally->removed, "to remove");
    } else {
        count_put(out, start, STYLE_GREEN, tally->written, "written");
        count_put(out, start, STYLE_PLAIN, sound - tally->written, "up to date");
        count_put(out, start, STYLE_PLAIN, tally->removed, "removed");
    }
    count_put(out, start, STYLE_RED, tally->failed, "failed");
}

static void summary_show(Console *console, const Building *building) {
    const Tally *tally = &building->tally;
    const Strings *folders = &tally->folders;
    if (console->json) {
        console_json_new(console,
                         json_pack("{ss sI sI sI sI sI so*}", "event", "summary", "scenarios",
                                   tally->scenarios, "expanded", tally->expanded, "written",
                                   tally->written, "failed", tally->failed, "removed",
                                   tally->removed, "folder",
                                   wire_string(folders->count == 1 ? *folders->items : NULL)));
        return;
    }
    Stream *out = &console->out;
    stream_put(out, STYLE_BOLD, "%lld scenario%s", tally->scenarios, plural(tally->scenarios));
    counts_put(out, building);
    if (!string_equal(building->request, "check") && folders->count > MOST_FOLDERS)
        stream_put(out, STYLE_PLAIN, ", in %zu folders", folders->count);
    else if (!string_equal(building->request, "check"))
        array_each (folder, folders)
            stream_put(out, STYLE_PLAIN, "%s %s/", folder == folders->items ? ", in" : " and",
                       console_path(console, *folder));
    if (building->elapsed < 2 * SECOND)
        stream_put(out, STYLE_DIM, " (%d ms)", (int)(building->elapsed / MILLISECOND));
    else
        stream_put(out, STYLE_DIM, " (%.1f s)", (double)building->elapsed / (double)SECOND);
    console_end(console, out);
}

static Status building_attempt(Call *call, void *context) {
    Building *building = context;
    Console *console = &call->console;
    // What an earlier attempt wrote still counts; its scenarios are counted again.
    building->tally.scenarios = building->tally.failed = 0;
    following_close(&call->following);
    json_t *fields = json_copy(building->fields);
    if (json_object_get(fields, "flags"))
        json_object_set_new(fields, "flags", wire_strings(&call->words));

    int64_t start = clock_now();
    Reply reply = request_send(call, building->request, fields);
    if (!console->json && !console->verbose && !string_equal(building->request, "preview"))
        reply.ignored = "scenario";
    while (reply_next(&reply)) {
        if (reply_is(&reply, "summary")) {
            tally_add(&building->tally, reply.event);
            building->has_summary = true;
        } else if (console->json) {
            console_json(console, reply.event);
        } else if (reply_is(&reply, "scenario") && !reply.ignored) {
            scenario_show(console, reply.event);
        }
    }
    building->elapsed += clock_now() - start;
    return reply.status;
}

Status building_run(Call *call, const char *request, json_t *fields) {
    Building building = {.request = request, .fields = fields ? fields : json_object()};
    Status status = questions_attempt(call, building_attempt, &building);
    if (building.has_summary && !building.tally.scenarios && status == STATUS_DONE)
        console_say(&call->console, SEVERITY_NOTE,
                    "no .mod, .dyn or .sweep file here is a scenario; see 'modmacro list'");
    if (building.has_summary && (call->console.json || !call->console.quiet))
        summary_show(&call->console, &building);
    tally_free(&building.tally);
    json_decref(building.fields);
    return status;
}
