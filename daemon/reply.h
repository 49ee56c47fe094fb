// The lines on their way to one client. Any thread adds to them without ever waiting for that
// client; the event loop writes them out.
#pragma once

#include "base/wire.h"
#include "daemon/shared.h"

typedef struct Reply Reply;
typedef ARRAY(Reply *) Replies;

// It is freed when the last holder has released it.
Reply *reply_new(const Shared *shared);
Reply *reply_hold(Reply *reply);
void reply_release(Reply *reply);

// NULL is a reply that nobody hears.
void reply_send(Reply *reply, Slice lines);
// Takes over the event.
void reply_event(Reply *reply, json_t *event);
// Sends an error about no file, and returns `status`.
Status reply_refuse(Reply *reply, Status status, const char *format, ...) PRINTF_LIKE(3, 4);

// Brackets the answer to a request.
void reply_begin(Reply *reply);
void reply_done(Reply *reply, Status status);

// The client has gone, or has fallen too far behind. Nothing more is kept for it.
void reply_close(Reply *reply);

typedef enum {
    REPLY_IDLE,
    REPLY_WORKING, // a request has no answer yet
    REPLY_BLOCKED, // the socket is full
    REPLY_CLOSED,
} ReplyState;

ReplyState reply_state(Reply *reply);
// Writes what the socket takes.
ReplyState reply_flush(Reply *reply, int fd);

// Appends an event as a line, and takes it over.
void events_add(Buffer *lines, json_t *event);
