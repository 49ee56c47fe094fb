#include "daemon/reply.h"

#include <errno.h>
#include <pthread.h>
#include <sys/socket.h>

#include "expander/diagnostic.h"

// An answer may be any size, but a follower that has stopped reading would gather news for ever.
enum { LARGEST_BACKLOG = 32 << 20 };

struct Reply {
    const Shared *shared;
    atomic_uint holders;
    pthread_mutex_t lock;
    Buffer lines;
    size_t sent; // of those
    bool working, closed;
};

Reply *reply_new(const Shared *shared) {
    Reply *reply = memory_new(sizeof *reply);
    reply->shared = shared;
    reply->holders = 1;
    pthread_mutex_init(&reply->lock, NULL);
    return reply;
}

Reply *reply_hold(Reply *reply) {
    reply->holders++;
    return reply;
}

void reply_release(Reply *reply) {
    if (--reply->holders)
        return;
    buffer_free(&reply->lines);
    pthread_mutex_destroy(&reply->lock);
    free(reply);
}

static void add_lines(Reply *reply, Slice lines, bool last) {
    pthread_mutex_lock(&reply->lock);
    reply->closed |= !reply->working && reply->lines.size - reply->sent > LARGEST_BACKLOG;
    reply->closed |= !reply->closed && !buffer_try_reserve(&reply->lines, lines.size);
    if (!reply->closed)
        buffer_add(&reply->lines, lines);
    reply->working &= !last;
    pthread_mutex_unlock(&reply->lock);
    shared_wake(reply->shared);
}

void reply_send(Reply *reply, Slice lines) {
    if (reply && lines.size)
        add_lines(reply, lines, false);
}

void events_add(Buffer *lines, json_t *event) {
    wire_add_line(lines, event);
    json_decref(event);
}

void reply_event(Reply *reply, json_t *event) {
    Buffer line = {0};
    events_add(&line, event);
    reply_send(reply, buffer_slice(&line));
    buffer_free(&line);
}

Status reply_refuse(Reply *reply, Status status, const char *format, ...) {
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
    reply_event(reply, diagnostic_to_json(
                           &(Diagnostic){SEVERITY_ERROR, .remark.text = buffer_string(&text)}));
    buffer_free(&text);
    return status;
}

void reply_begin(Reply *reply) {
    pthread_mutex_lock(&reply->lock);
    reply->working = true;
    pthread_mutex_unlock(&reply->lock);
}

void reply_done(Reply *reply, Status status) {
    Buffer line = {0};
    events_add(&line, json_pack("{sssi}", "event", "done", "status", status));
    add_lines(reply, buffer_slice(&line), true);
    buffer_free(&line);
}

void reply_close(Reply *reply) {
    pthread_mutex_lock(&reply->lock);
    reply->closed = true;
    pthread_mutex_unlock(&reply->lock);
    shared_wake(reply->shared);
}

static ReplyState state_of(const Reply *reply) {
    return reply->closed       ? REPLY_CLOSED
           : reply->lines.size ? REPLY_BLOCKED
           : reply->working    ? REPLY_WORKING
                               : REPLY_IDLE;
}

ReplyState reply_state(Reply *reply) {
    pthread_mutex_lock(&reply->lock);
    ReplyState state = state_of(reply);
    pthread_mutex_unlock(&reply->lock);
    return state;
}

ReplyState reply_flush(Reply *reply, int fd) {
    pthread_mutex_lock(&reply->lock);
    while (!reply->closed && reply->sent < reply->lines.size) {
        ssize_t size = send(fd, reply->lines.data + reply->sent, reply->lines.size - reply->sent,
                            MSG_DONTWAIT | MSG_NOSIGNAL);
        if (size < 0) {
            reply->closed = errno != EAGAIN;
            break;
        }
        reply->sent += (size_t)size;
    }
    if (reply->sent > reply->lines.size / 2) {
        buffer_consume(&reply->lines, reply->sent);
        reply->sent = 0;
    }
    if (!reply->lines.size)
        buffer_free(&reply->lines);
    ReplyState state = state_of(reply);
    pthread_mutex_unlock(&reply->lock);
    return state;
}
