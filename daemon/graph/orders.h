// How requests change a plan's goals. Each leaves the plan outdated if it changed anything.
#pragma once

#include "daemon/graph/plan.h"

typedef enum { WATCH_AS_BEFORE, WATCH_YES, WATCH_NO } Watching;

typedef struct {
    const Strings *paths; // from the root
    const char *output;   // as given, or NULL
    const Strings *flags; // NULL for those that are kept
    Watching watching;
} Order;

// Builds the paths with the order's flags from now on. Returns the flags that this replaces, if
// they differ, as a phrase to be freed.
char *orders_replace(Plan *plan, const Order *order);
// Adds goals, with no flags, for what the plan would not build otherwise. The plan must be up to
// date.
void orders_complete(Plan *plan, const Order *order);
// Stops watching the paths; with `drop`, forgets their flags too. With no `output`, in every output
// folder. Returns how many were watched. The plan must be up to date.
size_t orders_release(Plan *plan, const Order *order, bool drop);

// Whether any goal builds into that output folder.
bool orders_build_into(const Plan *plan, const char *output);
void orders_set_facts(Plan *plan, const char *date, const char *user);
