// modmacro list
#include "client/command.h"
#include "client/request.h"

static const struct {
    const char *reason, *text;
} REASONS[] = {
    {"included", "included"},
    {"swept", "swept"},
    {"excluded", "excluded by --exclude"},
    {"binary", "binary"},
    {"circle", "in a circle of includes, included"},
};

static void entry_show(Console *console, const json_t *entry) {
    stream_put(&console->out, STYLE_PLAIN, "%s", event_text(console, entry, "name"));
    if (console->verbose)
        stream_put(&console->out, STYLE_DIM, "  -> %s", event_path(console, entry, "output"));
    if (wire_get_bool(entry, "failing") && !console->quiet)
        stream_put(&console->out, STYLE_RED, "  failing");
    console_end(console, &console->out);
}

static void skipped_show(Console *console, const json_t *skipped) {
    const char *reason = event_text(console, skipped, "reason"), *text = reason;
    for (size_t i = 0; i < COUNT_OF(REASONS); i++)
        if (string_equal(reason, REASONS[i].reason))
            text = REASONS[i].text;
    const char *by = event_path(console, skipped, "by");
    stream_put(&console->out, STYLE_PLAIN, "  %s", event_path(console, skipped, "file"));
    stream_put(&console->out, STYLE_DIM, "  %s%s%s", text, by[0] ? " by " : "", by);
    console_end(console, &console->out);
}

static Status list_run(Call *call) {
    Console *console = &call->console;
    Status status = targets_of_paths(call);
    if (status != STATUS_DONE)
        return status;
    json_t *skipped = json_array();
    size_t scenarios = 0;
    Reply reply = request_send(call, "list", NULL);
    while (reply_next(&reply)) {
        scenarios += reply_is(&reply, "entry");
        if (console->json)
            console_json(console, reply.event);
        else if (reply_is(&reply, "entry"))
            entry_show(console, reply.event);
        else if (reply_is(&reply, "skipped") && !console->quiet)
            json_array_append(skipped, reply.event);
    }
    if (!scenarios && !console->json && reply.status == STATUS_DONE)
        console_say(console, SEVERITY_NOTE, "there is no scenario here");
    if (json_array_size(skipped))
        console_heading(console, "Not scenarios:");
    for (size_t i = 0; i < json_array_size(skipped); i++)
        skipped_show(console, json_array_get(skipped, i));
    json_decref(skipped);
    return reply.status;
}

const Command LIST_COMMAND = {
    .name = "list",
    .operands = "[PATH...]",
    .summary = "List the scenarios, and say why other model files are not",
    .details = "With -q, only the names are printed, one a line. With -v, each has its output.",
    .takes = TAKES_SETTINGS | TAKES_PROJECT,
    .run = list_run,
};
