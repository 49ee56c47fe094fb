// modmacro affected
#include "client/command.h"
#include "client/request.h"
#include "project/root.h"

static json_t *changes_new(const Call *call) {
    Strings files = {0}, names = {0};
    array_each (operand, &call->operands) {
        array_push(&files, path_locate(call->cwd, *operand));
        char *behind_link = path_resolve(call->cwd, *operand);
        if (!string_equal(behind_link, files.items[files.count - 1]))
            strings_add(&files, behind_link);
        free(behind_link);
    }
    call_values(call, "input", &names);
    array_each (name, &names)
        (*name)[strcspn(*name, "=")] = '\0';
    json_t *changes =
        json_pack("{soso}", "files", wire_strings(&files), "names", wire_strings(&names));
    strings_free(&files);
    strings_free(&names);
    return changes;
}

static Status affected_run(Call *call) {
    Console *console = &call->console;
    if (!call->operands.count && !call_has(call, "input"))
        return call_refuse(call, "'affected' needs a FILE, or -D NAME");
    targets_of_readers(call);
    size_t count = 0;
    Reply reply = request_send(call, "affected", changes_new(call));
    while (reply_next(&reply)) {
        count += reply_is(&reply, "entry");
        if (console->json)
            console_json(console, reply.event);
        else if (reply_is(&reply, "entry"))
            console_line(console, "%s", event_text(console, reply.event, "name"));
    }
    if (!count && !console->json && reply.status == STATUS_DONE)
        console_say(console, SEVERITY_NOTE, "no scenario depends on that");
    return reply.status;
}

const Command AFFECTED_COMMAND = {
    .name = "affected",
    .operands = "[FILE...]",
    .summary = "List the scenarios that a change to a file or input would rebuild",
    .details = "A FILE need not exist: a scenario also depends on each path where it sought an "
               "include in vain.",
    .takes = TAKES_PROJECT,
    .flags =
        (const Flag[]){
            {"input", 'D', "NAME", "Suppose that this input changed"},
            {0},
        },
    .run = affected_run,
};
