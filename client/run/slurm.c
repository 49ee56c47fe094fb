// Submits a batch and follows it. The tasks write the records themselves, so the outcomes are read
// from those, and Slurm is asked only whether any task is left.

#include "client/run/slurm.h"

#include "base/clock.h"
#include "client/run/batch.h"
#include "client/run/report.h"
#include "client/run/staleness.h"

// The pause between two questions to the controller, which others share, grows to the longest.
#define FIRST_PAUSE (200 * MILLISECOND)
#define LONGEST_PAUSE (10 * SECOND)
enum { MAX_SILENCES = 30 };

// Passes on whether there was no problem.
static bool step_succeeded(Run *run, char *problem) {
    if (!problem)
        return true;
    console_say(&run->call->console, SEVERITY_ERROR, "%s", problem);
    run->faulted = true;
    free(problem);
    return false;
}

static bool record_is_final(const Record *record) {
    return record->outcome == OUTCOME_SOLVED || record->outcome == OUTCOME_FAILED ||
           record->outcome == OUTCOME_TIMEOUT || record->outcome == OUTCOME_INTERRUPTED;
}

static void job_follow(Run *run, Job *job) {
    Record record = record_read(job);
    if (!hash_equal(record.id, job->last_run) &&
        hash_equal(record.fingerprint.command, solver_hash(&run->options->solver))) {
        if (job->outcome == OUTCOME_PENDING) {
            job->outcome = OUTCOME_RUNNING;
            report_started(run, job);
        }
        if (record_is_final(&record)) {
            job->outcome = record.outcome;
            report_finished(run, job, &record);
        }
    }
    record_free(&record);
}

static void jobs_follow(Run *run) {
    array_each (job, &run->jobs)
        if (!job_is_over(*job))
            job_follow(run, *job);
    report_progress(run);
}

// Its task may have found it fresh after all, as when an edit was undone.
static bool job_is_fresh(const Run *run, const Job *job) {
    Record last = record_read(job);
    Fingerprint now;
    bool is_fresh = last.outcome == OUTCOME_SOLVED &&
                    fingerprint_take(run->options, job, &now) == 0 &&
                    !staleness_reason(run->options, job, &last, &now);
    record_free(&last);
    return is_fresh;
}

// Gives an outcome to the jobs whose tasks left none. Returns how many of them Slurm lost.
static size_t jobs_conclude(Run *run) {
    size_t lost = 0;
    array_each (item, &run->jobs) {
        Job *job = *item;
        if (job_is_over(job) || (run->signals.interrupt && job->outcome == OUTCOME_PENDING))
            continue;
        if (run->signals.interrupt)
            job->outcome = OUTCOME_INTERRUPTED;
        else if (job_obstacle(job))
            job->outcome = OUTCOME_SKIPPED;
        else
            job->outcome = job_is_fresh(run, job) ? OUTCOME_FRESH : OUTCOME_FAILED;
        job->reason = "its task ended without a result";
        lost += job->outcome == OUTCOME_FAILED;
        report_finished(run, job, NULL);
    }
    return lost;
}

// False when it stopped waiting while tasks may be left.
static bool batch_wait(Run *run, const Batch *batch) {
    unsigned interrupts = run->signals.interrupts, silences = 0;
    for (int64_t pause = FIRST_PAUSE;; pause += pause < LONGEST_PAUSE ? pause / 8 : 0) {
        for (int64_t end = clock_now() + pause; clock_now() < end;) {
            signals_wait(&run->signals, FIRST_PAUSE);
            if (run->signals.interrupts > interrupts)
                return false;
            report_progress(run);
        }
        bool is_busy;
        char *problem = cluster_is_busy(&batch->cluster, &is_busy);
        jobs_follow(run);
        silences = problem ? silences + 1 : 0;
        if (silences == MAX_SILENCES)
            return step_succeeded(run, problem);
        free(problem);
        if (!is_busy)
            return true;
    }
}

static bool batch_finish(Run *run, const Batch *batch) {
    if (batch_wait(run, batch))
        return true;
    int interrupt = run->signals.interrupt;
    return interrupt && interrupt != SIGHUP && interrupt != SIGPIPE &&
           step_succeeded(run, cluster_cancel(&batch->cluster)) && batch_wait(run, batch);
}

void slurm_run(Run *run) {
    Batch batch = {0};
    if (!step_succeeded(run, batch_submit(&batch, run))) {
        if (step_succeeded(run, cluster_cancel(&batch.cluster)))
            batch_remove(&batch);
    } else {
        report_submitted(run, &batch.cluster.ids);
        if (!batch_finish(run, &batch))
            console_say(&run->call->console, SEVERITY_NOTE,
                        "no longer waiting for Slurm; the tasks record their own results");
        else if (jobs_conclude(run))
            report_lost_tasks(run, batch.folder);
        else
            batch_remove(&batch);
    }
    batch_free(&batch);
}
