// modmacro help
#include "client/help.h"

static Status help_run(Call *call) {
    const Command *command = NULL;
    if (call->operands.count && !(command = command_find(call->operands.items[0], &call->console)))
        return STATUS_USAGE;
    help_show(command, stdout);
    return STATUS_DONE;
}

const Command HELP_COMMAND = {
    .name = "help",
    .operands = "[COMMAND]",
    .summary = "List the commands, or explain one",
    .run = help_run,
};
