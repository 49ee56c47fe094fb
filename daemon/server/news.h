// Telling a project's followers, and the log, what a pass did.
#pragma once

#include "daemon/pass/pass.h"

// Says nothing of a pass that did nothing, unless it `changed` what is failing.
void news_spread(Pass *pass, bool changed);
// Drops those that have gone.
bool news_has_followers(Workspace *workspace);
