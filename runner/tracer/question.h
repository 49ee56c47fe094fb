// What the preloaded library and the runner say to each other.
//
// Each question has a connection of its own to the run's socket: one packet each way. So the
// library keeps no descriptor that a program could close, and needs no lock in threads or signal
// handlers. A question is a Question's byte and two paths, each ended by a NUL. The answer is
// ANSWER_GO_ON, or ANSWER_REDIRECT and a path with its NUL.
//
// After an upgrade, a run that is going on loads the new library beside the old runner. So a change
// to the questions or to TracePage needs a new TRACE_VARIABLE, which leaves such a run untraced.
#pragma once

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define TRACE_VARIABLE "MODMACRO_TRACE"   // holds the abstract name of the run's socket
#define TRACE_ENTRANCE "/modmacro-trace/" // followed by such a name; see tracing_entrance

// Paths are absolute but not clean, unless a question says otherwise.
typedef enum {
    ASK_LOOK,
    ASK_VISIT, // a look that cannot be redirected: of a folder that is to be entered
    ASK_READ,
    ASK_LOAD, // a read that cannot be redirected: of a program, a library or the source of a link
    ASK_LIST,
    ASK_WALK,    // a listing of a folder and of all below it
    ASK_UPDATE,  // reading and writing, without emptying the file
    ASK_APPEND,  // the same without reading
    ASK_REPLACE, // emptying or making a file
    ASK_CREATE,  // making something, which fails if the name is taken
    ASK_MADE,    // after the fact: something was made under a random name
    ASK_REMOVE,
    ASK_RENAME,     // from the first path to the second
    ASK_RENAME_NEW, // the same, which fails if the second is taken
    ASK_EXCHANGE,
    ASK_START,       // a program is about to start; its path is as exec gets it
    ASK_NOT_STARTED, // it did not after all
    ASK_JOIN,        // it has started: that path again, and its folder. The answer brings the page.
    ASK_ENTER,       // a running process moves to this run. The answer brings the page.
} Question;

enum { ANSWER_GO_ON, ANSWER_REDIRECT };
enum { NOTE_OPENED = 'o', NOTE_CHECKED = 'c' };
enum { SCOPE_COUNTED = '+', SCOPE_IGNORED = '-', ADDRESS_MAX = 64, LOOKS_MAX = 1 << 15 };

// Memory that the runner shares with all processes of one run.
typedef struct {
    atomic_bool has_lost_call; // a process could not reach the runner, and says so here
    // The runner holds this robust mutex while the run lasts, so the kernel marks it if the runner
    // is killed. It does so before it closes the runner's sockets.
    pthread_mutex_t runner_life;
    char address[ADDRESS_MAX];
    char library[PATH_MAX]; // as LD_PRELOAD names it
    // Rules, the longest first: a SCOPE_ byte, a path and a NUL each. An empty one ends them.
    char scope[4 * PATH_MAX];

    // Octave looks at every file in its folder many times over, and only the first look is news.
    // This table has the hashes of the paths at which a look was told to go on.
    _Atomic uint64_t looks[LOOKS_MAX];
    atomic_bool has_made_link; // any path may now lead elsewhere, so the table is no longer used

    // The function files that were opened in ignored folders: a NOTE_ byte, a path and a NUL each.
    bool notes_every_read; // so are all other files there
    bool notes_checks;     // so are those that Octave has checked, since it had them loaded already
    _Atomic size_t notes_size;
    char notes[1 << 22];
} TracePage;

// Whether the file holds a function of MATLAB or Octave.
static inline bool path_is_function(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') &&
           (strcmp(dot, ".m") == 0 || strcmp(dot, ".p") == 0 || strcmp(dot, ".oct") == 0 ||
            strncmp(dot, ".mex", strlen(".mex")) == 0);
}

// Whether calls on a clean, absolute path are traced.
static inline bool scope_counts(const char *scope, const char *path) {
    for (size_t size; *scope; scope += size + 2) {
        size = strlen(scope + 1);
        if (strncmp(path, scope + 1, size) == 0 && (path[size] == '/' || !path[size]))
            return *scope == SCOPE_COUNTED;
    }
    return true;
}
