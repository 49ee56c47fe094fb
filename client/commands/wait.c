// modmacro wait
#include "client/command.h"
#include "client/request.h"

static Status wait_run(Call *call) {
    Status status = targets_of_project(call);
    if (status != STATUS_DONE)
        return status;
    Reply reply = request_send(call, "wait", json_pack("{sb}", "quick", call_has(call, "quick")));
    while (reply_next(&reply))
        if (call->console.json)
            console_json(&call->console, reply.event);
    return reply.status;
}

const Command WAIT_COMMAND = {
    .name = "wait",
    .operands = "[PATH...]",
    .summary = "Return once every change made so far has been built",
    .details =
        "The exit status is 1 while a scenario of the project is failing, and its errors are "
        "shown. Call this before a solver reads the outputs.",
    .takes = TAKES_PROJECT,
    .flags =
        (const Flag[]){
            {"quick", 0, NULL, "Trust the kernel's notices of change; do not verify the files"},
            {0},
        },
    .daemon = DAEMON_STARTED,
    .run = wait_run,
};
