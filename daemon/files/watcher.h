// The daemon's one inotify instance, shared by all projects. Any thread may use it; the event
// loop drains it whenever it has events.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Where a watch's events go. `path` is NULL when events were lost.
typedef struct {
    void (*notice)(void *context, const char *path, uint32_t mask);
    void *context;
} Subscriber;

typedef struct Watcher Watcher;
typedef struct Watch Watch;

// Without inotify, by choice or because there is none, every watcher_add fails.
Watcher *watcher_new(bool use_inotify);
void watcher_free(Watcher *watcher);
// -1 without inotify.
int watcher_descriptor(const Watcher *watcher);
// Passes on every event that has happened so far.
void watcher_drain(Watcher *watcher);

// Watches a file, or a folder and its entries; writes to those count only with `writes`. NULL, with
// errno set, when it cannot.
Watch *watcher_add(Watcher *watcher, const char *path, bool writes, Subscriber subscriber);
// Why a watch could not be added, from its errno.
const char *watcher_failure(int error);
// NULL is fine.
void watcher_remove(Watcher *watcher, Watch *watch);
