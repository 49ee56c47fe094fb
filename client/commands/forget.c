// modmacro forget, and modmacro clean, which also removes the outputs.
#include "client/command.h"
#include "client/request.h"

static Status forget_run(Call *call) {
    Console *console = &call->console;
    Status status = targets_of_past_paths(call);
    if (status != STATUS_DONE)
        return status;
    json_int_t paths = 0, removed = 0;
    Reply reply = request_send(call, call->command->name, NULL);
    while (reply_next(&reply))
        if (reply_is(&reply, "forgotten")) {
            paths += wire_get_integer(reply.event, "paths");
            removed += wire_get_integer(reply.event, "removed");
        }
    if (console->json) {
        console_json_new(console, json_pack("{sssIsI}", "event", "forgotten", "paths", paths,
                                            "removed", removed));
    } else if (!console->quiet && reply.status == STATUS_DONE) {
        if (call->command == &CLEAN_COMMAND)
            stream_put(&console->out, STYLE_PLAIN, "%lld file%s removed, ", removed,
                       plural(removed));
        console_line(console, "%lld path%s no longer watched", paths, plural(paths));
    }
    return reply.status;
}

const Command FORGET_COMMAND = {
    .name = "forget",
    .operands = "[PATH...]",
    .summary = "Stop watching, and leave the outputs as they are",
    .details = "This applies to every output folder of the project, or with -o to that one.",
    .takes = TAKES_PROJECT,
    .run = forget_run,
};

const Command CLEAN_COMMAND = {
    .name = "clean",
    .operands = "[PATH...]",
    .summary = "Stop watching, and remove what modmacro wrote",
    .details = "This applies to every output folder of the project, or with -o to that one. A "
               "solver's results stay, and so does any output that was edited by hand.",
    .takes = TAKES_PROJECT,
    .run = forget_run,
};
