// A host that reads the disk as it is now, for expansions that the client makes itself:
//
//     DiskHost disk;
//     Status status = disk_host_open(&disk, call, &recipe, SEVERITY_ERROR);
//     status = status ? status : disk_host_expand(&disk, map, &text);
//     disk_host_close(&disk);
#pragma once

#include "base/arena.h"
#include "base/map.h"
#include "client/recipe.h"

typedef struct {
    Host host; // for the expander; any of its functions may be replaced
    Call *call;
    Recipe *recipe;
    Severity least;    // of the diagnostics that are shown
    bool has_failed;   // a warning was an error under -Werror
    Strings files;     // each one that was read or found, in order
    Inputs inputs;     // without __DATE__ and __USER__, unless they were needed from the start
    Inputs with_facts; // made when first needed, as the user's name is slow to look up
    bool has_facts;    // the recipe holds both
    bool has_user_inputs;
    Map names_read, names_defined; // kept only if `has_user_inputs`
    Map answers, found;            // of `load` and `probe`, by the path that was asked for
    Arena arena;
} DiskHost;

// Evaluates the inputs. It borrows `recipe`, and adds facts to it. Close the host in any case.
Status disk_host_open(DiskHost *disk, Call *call, Recipe *recipe, Severity least);
// The expansion that the recipe describes, with --check and --param. `map` may be NULL, and is of
// use until the host is closed.
Status disk_host_expand(DiskHost *disk, LineMap *map, Buffer *text);
// What the result of any expansion with this host comes to, with -Werror.
Status disk_host_status(const DiskHost *disk, ExpansionResult result);
void disk_host_close(DiskHost *disk);
