// The scheduler: starts the first jobs that are ready, up to -j, and sleeps until one ends.

#include "client/run/local.h"

#include "base/clock.h"
#include "client/run/attempt.h"
#include "client/run/report.h"

#define TICK (100 * MILLISECOND) // for deadlines, busy locks and the progress display

typedef struct {
    Run *run;
    ARRAY(Attempt) running;
    size_t first; // the jobs before this one are over
} Scheduler;

static bool job_is_ready(const Job *job) {
    if (job->outcome != OUTCOME_PENDING || (job->previous && !job_is_over(job->previous)))
        return false;
    array_each (earlier, &job->after)
        if (!job_is_over(*earlier))
            return false;
    return true;
}

static void scheduler_try(Scheduler *scheduler, Job *job) {
    Run *run = scheduler->run;
    if (job_obstacle(job)) {
        job->outcome = OUTCOME_SKIPPED;
        report_finished(run, job, NULL);
        return;
    }
    Attempt attempt;
    AttemptStart start = attempt_start(run, job, &attempt);
    if (start == ATTEMPT_STARTED)
        array_push(&scheduler->running, attempt);
    else if (start == ATTEMPT_BUSY)
        report_busy(run, job);
}

// Returns whether any job is not over.
static bool scheduler_fill(Scheduler *scheduler) {
    Jobs *jobs = &scheduler->run->jobs;
    size_t slots = scheduler->run->options->jobs ? scheduler->run->options->jobs : 1;
    for (size_t i = scheduler->first; i < jobs->count && scheduler->running.count < slots; i++) {
        if (job_is_ready(jobs->items[i]))
            scheduler_try(scheduler, jobs->items[i]);
        if (i == scheduler->first && job_is_over(jobs->items[i]))
            scheduler->first++;
    }
    return scheduler->first < jobs->count;
}

static void scheduler_reap(Scheduler *scheduler) {
    array_keep(attempt, &scheduler->running, !attempt_poll(scheduler->run, attempt));
}

// Interrupts come before reaping: Slurm signals the solver too, which may then exit with 0.
void local_run(Run *run) {
    Scheduler scheduler = {.run = run};
    while (run->signals.interrupt ? scheduler.running.count : scheduler_fill(&scheduler)) {
        report_progress(run);
        unsigned interrupts = run->signals.interrupts;
        signals_wait(&run->signals, TICK);
        for (; interrupts < run->signals.interrupts; interrupts++)
            array_each (attempt, &scheduler.running)
                attempt_stop(attempt, OUTCOME_INTERRUPTED);
        scheduler_reap(&scheduler);
    }
    array_free(&scheduler.running);
}
