// Where one user's daemon is found and keeps its files. Each result is absolute, and to be freed.
// Nothing is created here.
#pragma once

#define SOCKET_VARIABLE "MODMACRO_SOCKET"

// $MODMACRO_SOCKET, else $XDG_RUNTIME_DIR/modmacro/socket, else /tmp/modmacro-UID/socket.
char *place_socket(void);
// $XDG_CACHE_HOME/modmacro, else ~/.cache/modmacro.
char *place_cache(void);
// $XDG_STATE_HOME/modmacro, else ~/.local/state/modmacro.
char *place_state(void);
