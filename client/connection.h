// A connection to the daemon: finding or starting one, and lines in both directions.
#pragma once

#include <sys/types.h>

#include "client/console.h"

typedef struct {
    bool is_open;
    int fd;
    pid_t helper; // the `modmacrod --once` at the other end, or 0
    Buffer input;
    size_t taken; // bytes of `input` that were given out
} Connection;

typedef enum {
    REACH_AS_IT_IS, // a running daemon of any version, or none
    REACH_RUNNING,  // a running daemon, or none
    REACH_ANY,      // a running daemon, or else a helper
    REACH_DAEMON,   // a running daemon, or else a new one
    REACH_HELPER,   // a process for this connection alone
} Reach;

// Connects, checks the peer and reads its greeting. A daemon of another version is replaced.
// Failures are reported. With the first two reaches, STATUS_DONE may leave it closed.
Status connection_open(Connection *connection, Reach reach, Console *console);
// Waits for a helper to end. A zeroed or closed connection is fine.
void connection_close(Connection *connection);

bool connection_send(Connection *connection, const json_t *message);
// Waits for a line, valid until the next call. False when the other end has gone.
bool connection_read(Connection *connection, Slice *line);
// Whether connection_read would give a line without reading.
bool connection_has_line(const Connection *connection);
// Asks the daemon to stop, and closes the connection once it has gone.
void connection_stop_daemon(Connection *connection);
