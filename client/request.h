// Sends a request for each of the call's targets, and gives their events as one series:
//
//     Reply reply = request_send(call, "list", json_pack("{sb}", "recipes", true));
//     while (reply_next(&reply))
//         if (reply_is(&reply, "entry"))
//             use(reply.event);
//     return reply.status;
//
// Diagnostics and progress are shown on the way. Always read a reply to its end.
#pragma once

#include "client/call.h"
#include "client/event.h"

typedef struct {
    json_t *event;          // the present one; json_incref keeps it past the next call
    const Target *target;   // whose request it answers; NULL when the call has no targets
    Status status;          // the worst so far
    const char *ignored;    // set it to pass over one kind of event without the cost of parsing
    bool wants_diagnostics; // set it to get them as events, unshown

    Call *call;
    json_t *fields;
    size_t sent;
    bool is_reading;
} Reply;

// Takes over `fields`, which may be NULL. They are added to, and prevail over, what the call gives:
// root, paths, output, jobs, rehash, date, user, progress, and flags if there are any.
Reply request_send(Call *call, const char *name, json_t *fields);
bool reply_next(Reply *reply);
bool reply_is(const Reply *reply, const char *kind);

// The only `entry` that a scenario's file, name or output stands for; or reports why there is none.
// Takes over `fields` for the `list` request. `*entry` is a new reference.
Status request_entry(Call *call, const char *operand, json_t *fields, json_t **entry);
