// An output folder on the disk: which project it belongs to, its lock and its manifest.
//
// Other processes may build into it too, so it is open and locked only for the length of a pass. It
// is made only when something is to be written, so that a failed build leaves no empty folder.
#pragma once

#include <pthread.h>

#include "base/revalidator.h"
#include "base/status.h"
#include "base/waiting.h"
#include "daemon/outputs/manifest.h"
#include "daemon/outputs/spellings.h"

// Each worker writes under this name, in a folder of its own below TEMPORARY_FOLDER, so that none
// waits for another.
#define TEMPORARY_NAME "new"

typedef struct {
    char *path; // absolute, with no link in it
    Manifest manifest;
    pthread_mutex_t lock; // for the manifest, and for making the folder
    const char *root;     // of the project that has it open; else NULL
    Waiter waiter;        // for its lock, while it is open
    int fd, lock_fd;      // -1 while it is closed or not made
    bool is_cached;       // it is a network folder, so its paths must be revalidated
    bool is_new;          // it was made since it was opened
    bool ignores_case;
    Revalidator revalidator; // this and the next are under `lock`, and last while it is open
    Spellings spellings;
    bool reloaded;  // another process wrote the manifest, so any output may differ
    bool displaced; // a link in the way was set aside, with any outputs behind it
} Outdir;

void outdir_init(Outdir *outdir, const char *path);
void outdir_free(Outdir *outdir);

// Locks the folder, waiting for other processes to be done with it. Unless this returns
// STATUS_DONE, the folder must not be used, and `*problem` says why, to be freed. Opening an open
// folder does nothing.
Status outdir_open(Outdir *outdir, const char *root, bool is_default, Waiter waiter,
                   char **problem);
void outdir_close(Outdir *outdir);

// Call it before looking at a path, which starts from the folder. Any worker may.
void outdir_revalidate(Outdir *outdir, const char *path);
// Makes the folder and its manifest if they are missing. Returns 0 or an errno value.
int outdir_make(Outdir *outdir);
// Removes what a killed process left half written.
void outdir_remove_temporaries(const Outdir *outdir);
// Removes the folder itself, if all that is in it is an empty manifest.
void outdir_remove_if_bare(Outdir *outdir);
