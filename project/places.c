#include "project/places.h"

#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/path.h"
#include "base/text.h"

// The XDG specification has a relative path ignored.
static const char *folder_in(const char *variable) {
    const char *folder = getenv(variable);
    return folder && folder[0] == '/' ? folder : NULL;
}

char *place_socket(void) {
    const char *chosen = getenv(SOCKET_VARIABLE);
    if (chosen && chosen[0]) {
        char *cwd = chosen[0] == '/' ? NULL : getcwd(NULL, 0);
        char *path = path_join(cwd ? cwd : "/", chosen);
        free(cwd);
        return path;
    }
    // After su, and in batch jobs, the variable names a folder that is another's or is missing.
    const char *runtime = folder_in("XDG_RUNTIME_DIR");
    struct stat status;
    if (runtime && stat(runtime, &status) == 0 && status.st_uid == geteuid())
        return path_join(runtime, "modmacro/socket");
    return string_format("/tmp/modmacro-%u/socket", geteuid());
}

static char *place_of(const char *variable, const char *below_home) {
    const char *folder = folder_in(variable), *home = folder_in("HOME");
    if (folder)
        return path_join(folder, "modmacro");
    struct passwd record, *user = NULL;
    char strings[4096];
    if (!home && getpwuid_r(geteuid(), &record, strings, sizeof strings, &user) == 0 && user)
        home = user->pw_dir;
    return string_format("%s/%s/modmacro", home ? home : "/nonexistent", below_home);
}

char *place_cache(void) {
    return place_of("XDG_CACHE_HOME", ".cache");
}

char *place_state(void) {
    return place_of("XDG_STATE_HOME", ".local/state");
}
