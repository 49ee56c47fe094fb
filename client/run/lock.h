// Keeps calls of `modmacro run`, on any machine, out of each other's scenarios and folders.
#pragma once

#include "client/run/job.h"

// Takes the job's scenario, and its folder: alone, or shared with others that run `together`.
// Returns 0 and a descriptor, EAGAIN when another holds either, or another errno value. ENOLCK
// says that the file system has no locks.
int lock_take(const Job *job, bool together, int *lock);
// Also for the processes that inherited the descriptor. Does nothing to -1.
void lock_release(int lock);
