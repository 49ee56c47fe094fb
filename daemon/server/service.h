// The two protocols of systemd that a service needs, as sd_listen_fds(3) and sd_notify(3) give
// them. Both are a few lines, and promised to be stable, so libsystemd is not linked.
#pragma once

// The listening socket that was passed to this process, made non-blocking; or -1.
int service_socket(void);
// Does nothing unless a service manager is listening.
void service_notify(const char *state);
