// One run of the solver on one scenario: its lock, record, log and process.
#pragma once

#include "client/run/record.h"
#include "client/run/run.h"

typedef struct {
    Job *job;
    Record record;
    int lock;
    pid_t process;
    int64_t started, deadline; // by clock_now; the deadline is for its next signal, or 0
    Outcome ended_as;          // once it has been told to end; OUTCOME_RUNNING until then
} Attempt;

typedef enum {
    ATTEMPT_STARTED,
    ATTEMPT_BUSY, // another call of `run` has the scenario or its folder; try again
    ATTEMPT_OVER, // it has its outcome without a run, and was reported
} AttemptStart;

AttemptStart attempt_start(Run *run, Job *job, Attempt *attempt);
// Asks the process and its children to end; a second call kills them.
void attempt_stop(Attempt *attempt, Outcome outcome);
// Enforces the deadline. True once the process has ended and the outcome is recorded and reported.
bool attempt_poll(Run *run, Attempt *attempt);
