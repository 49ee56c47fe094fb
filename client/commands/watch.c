// modmacro watch: a build, and then a few lines for each rebuild. Nothing is ever redrawn, so the
// terminal's history is the record.
#include <time.h>

#include "client/building.h"
#include "client/command.h"

enum { MOST_LINES = 5 }; // for the scenarios of one rebuild, without -v

static void time_put(Stream *out) {
    time_t now = time(NULL);
    struct tm local = {0};
    localtime_r(&now, &local);
    stream_put(out, STYLE_DIM, "%02d:%02d:%02d ", local.tm_hour, local.tm_min, local.tm_sec);
}

static void rebuild_show(Console *console, const json_t *listed, const Tally *tally) {
    Stream *out = &console->out;
    time_put(out);
    stream_put(out, STYLE_PLAIN, "%lld expanded, ", tally->expanded);
    stream_put(out, tally->written ? STYLE_GREEN : STYLE_PLAIN, "%lld written", tally->written);
    if (tally->removed)
        stream_put(out, STYLE_PLAIN, ", %lld removed", tally->removed);
    array_each (folder, &tally->folders)
        stream_put(out, STYLE_PLAIN, ", in %s/", console_path(console, *folder));
    if (tally->failed)
        stream_put(out, STYLE_RED, "; %lld failing", tally->failed);
    console_end(console, out);

    size_t count = json_array_size(listed);
    for (size_t i = 0; i < count; i++) {
        stream_put(out, STYLE_PLAIN, "  ");
        scenario_show(console, json_array_get(listed, i));
    }
    if (count && tally->expanded > (json_int_t)count)
        console_line(console, "  and %lld more", tally->expanded - (json_int_t)count);
}

// What has come of one project's rebuild. Its errors are shown last, where the eye rests.
typedef struct {
    json_t *listed; // its first `scenario` events
    Diagnostics diagnostics;
} Rebuild;

static void event_take(Console *console, Rebuild *rebuild, json_t *event) {
    if (event_is(event,
                 "copied")) // if this display goes to log.txt, showing it would copy that again
        return;
    if (event_is(event, "progress")) {
        event_show_progress(console, event);
    } else if (console->json) {
        console_json(console, event);
    } else if (event_is(event, "diagnostic")) {
        array_push(&rebuild->diagnostics, event_diagnostic(event));
    } else if (event_is(event, "scenario")) {
        if (console->verbose || json_array_size(rebuild->listed) < MOST_LINES)
            json_array_append(rebuild->listed, event);
    } else if (event_is(event, "summary") && !console->quiet) {
        Tally tally = {0};
        tally_add(&tally, event);
        rebuild_show(console, rebuild->listed, &tally);
        tally_free(&tally);
    }
}

static void line_take(Console *console, Rebuild *rebuild, Slice line, bool has_more) {
    json_t *event = json_loadb(line.data, line.size, 0, NULL);
    if (event)
        event_take(console, rebuild, event);
    bool is_over = event_is(event, "summary");
    json_decref(event);
    if (is_over) {
        console_progress_end(console);
        json_array_clear(rebuild->listed);
    }
    // Not every diagnostic is part of a rebuild, so none is held while all is quiet.
    if (is_over || (!has_more && !json_array_size(rebuild->listed))) {
        console_diagnostics(console, &rebuild->diagnostics);
        diagnostics_free(&rebuild->diagnostics);
    }
}

static Status rebuilds_follow(Call *call) {
    Following *following = &call->following;
    size_t count = following->count, which;
    Rebuild *rebuilds = memory_new(count * sizeof *rebuilds);
    for (size_t i = 0; i < count; i++)
        rebuilds[i].listed = json_array();
    for (Slice line; fflush(stdout) == 0 && following_read(following, &which, &line);)
        line_take(&call->console, &rebuilds[which], line,
                  connection_has_line(&following->items[which]));
    for (size_t i = 0; i < count; i++) {
        json_decref(rebuilds[i].listed);
        diagnostics_free(&rebuilds[i].diagnostics);
    }
    free(rebuilds);
    return ferror(stdout) ? STATUS_FAULT
                          : console_fail(&call->console, STATUS_FAULT, "the daemon has stopped");
}

static Status watch_run(Call *call) {
    if (call_has(call, "no-daemon"))
        return call_refuse(call,
                           "it is the daemon that watches, so --no-daemon cannot be used here");
    Status status = targets_of_paths(call);
    if (status != STATUS_DONE)
        return status;
    status = building_run(
        call, "build",
        json_pack("{sosbsb}", "flags", wire_strings(&call->words), "watch", true, "follow", true));
    if (status > STATUS_FAILED)
        return status;
    if (call->console.out.is_terminal && !call->console.json && !call->console.quiet) {
        stream_put(&call->console.out, STYLE_DIM,
                   "Watching. Ctrl-C ends this display; the daemon goes on building.");
        console_end(&call->console, &call->console.out);
    }
    return rebuilds_follow(call);
}

const Command WATCH_COMMAND = {
    .name = "watch",
    .operands = "[PATH...]",
    .summary = "Build, then show each rebuild and its errors as they happen",
    .details = "Ending this command ends only the display. 'modmacro forget' ends the watching.",
    .takes = TAKES_SETTINGS | TAKES_PROJECT,
    .daemon = DAEMON_STARTED,
    .run = watch_run,
};
