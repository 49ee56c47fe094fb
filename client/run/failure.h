// Explains a failed run from its log.
#pragma once

#include "client/call.h"
#include "client/run/record.h"

// Says where the log is. `in_full` adds its tail, and the sources of the lines that it blames.
void failure_explain(Call *call, const Job *job, const Record *record, bool in_full);
