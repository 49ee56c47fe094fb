// Starts modmacrod: the one beside this program, or else the one on PATH. Failures are reported.
#pragma once

#include <sys/types.h>

#include "client/console.h"

// A daemon for `socket`, detached from the terminal and from this process's descriptors.
Status launch_daemon(const char *socket, pid_t *daemon, Console *console);
// Zeroes `*daemon` when it has ended. That is a fault unless it ended well.
Status launch_poll(pid_t *daemon, Console *console);
// A `modmacrod --once` at the other end of `*fd`.
Status launch_helper(int *fd, pid_t *helper, Console *console);
