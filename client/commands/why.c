// modmacro why
#include <time.h>

#include "client/command.h"
#include "client/request.h"

static void causes_show(Console *console, const json_t *entry) {
    stream_put(&console->out, STYLE_BOLD, "%s", event_text(console, entry, "name"));
    if (!wire_get_bool(entry, "built")) {
        console_line(console, " has not been built into %s/", event_path(console, entry, "folder"));
        return;
    }
    time_t moment = (time_t)wire_get_integer(entry, "time");
    struct tm local = {0};
    localtime_r(&moment, &local);
    char when[64];
    strftime(when, sizeof when, "%F at %T", &local);
    console_line(console, " was last expanded on %s%s, because", when,
                 wire_get_bool(entry, "failing") ? ", and failed" : "");
    size_t index;
    const json_t *cause;
    json_array_foreach (json_object_get(entry, "causes"), index, cause) {
        stream_put(&console->out, STYLE_PLAIN, "  ");
        cause_put(console, STYLE_PLAIN, cause);
        console_end(console, &console->out);
    }
}

static Status why_run(Call *call) {
    json_t *entry;
    Status status = request_entry(call, call->operands.items[0], NULL, &entry);
    if (entry && call->console.json)
        console_json(&call->console, entry);
    else if (entry)
        causes_show(&call->console, entry);
    json_decref(entry);
    return status;
}

const Command WHY_COMMAND = {
    .name = "why",
    .operands = "SCENARIO",
    .summary = "Say what caused a scenario's last rebuild",
    .details = "A SCENARIO is given by its file, its name or its output. For what is out of date "
               "now, use 'modmacro build -n'.",
    .takes = TAKES_PROJECT,
    .run = why_run,
};
