// A run from its start to its record. The order at the start is: lock, look again at whether it
// is stale, move precious results aside, void the old record, and only then start the solver.

#include "client/run/attempt.h"

#include <errno.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "client/run/archive.h"
#include "client/run/lock.h"
#include "client/run/reach.h"
#include "client/run/report.h"
#include "client/run/staleness.h"

#define GRACE (5 * SECOND) // between asking a solver to end and killing it

// Passes on whether `error` is 0.
static bool step_succeeded(Run *run, Job *job, int error, const char *step) {
    if (error) {
        console_say(&run->call->console, SEVERITY_ERROR, "%s: cannot %s: %s", job->name, step,
                    file_error(error));
        run->faulted = true;
        job->outcome = OUTCOME_FAILED;
        job->reason = "the machine failed";
    }
    return !error;
}

static bool record_open(Run *run, Attempt *attempt, const Record *last, Fingerprint fingerprint) {
    Job *job = attempt->job;
    char *archive = NULL;
    int error = run->options->in_place ? 0 : results_protect(job, last, &archive);
    if (archive)
        report_archived(run, job, archive);
    free(archive);
    if (!step_succeeded(run, job, error, "move its earlier results aside"))
        return false;
    attempt->record = record_begin(job, fingerprint);
    if (run->options->in_place)
        attempt->record.earlier_seconds = results_seconds(job, last);
    return step_succeeded(run, job, record_write(job, &attempt->record), "write its record");
}

// False when the job has its outcome already.
static bool attempt_prepare(Run *run, Attempt *attempt) {
    Job *job = attempt->job;
    companions_refresh(job, &run->options->solver.words);
    Fingerprint now;
    if (!step_succeeded(run, job, fingerprint_take(run->options, job, &now), "read its output"))
        return false;
    if (!hash_is_none(job->planned) && !hash_equal(job->planned, now.output)) {
        job->outcome = OUTCOME_FAILED;
        job->reason = "its output has been rebuilt since, without the flags of this run";
        return false;
    }
    Record last = record_read(job);
    job->reason = staleness_reason(run->options, job, &last, &now);
    if (!job->reason)
        job->outcome = staleness_outcome(&last);
    bool is_ready = job->reason && record_open(run, attempt, &last, now);
    record_free(&last);
    return is_ready;
}

// A new file, so that nothing is written through a link that lies in its place.
static int log_create(const Job *job) {
    char *path = job_log_path(job);
    unlink(path);
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666);
    free(path);
    return fd;
}

// The solver holds the lock too, in case it outlives this process.
static bool attempt_launch(Run *run, Attempt *attempt) {
    Job *job = attempt->job;
    int log = log_create(job);
    if (!step_succeeded(run, job, log < 0 ? errno : 0, "create its log"))
        return false;
    Strings command = {0};
    solver_command(&run->options->solver, job, &command);
    attempt->started = clock_now();
    attempt->deadline = run->options->timeout ? attempt->started + run->options->timeout : 0;
    attempt->process = process_start(&(Launch){&command, job->folder, log, log, attempt->lock});
    int error = attempt->process < 0 ? errno : 0;
    strings_free(&command);
    close(log);
    return step_succeeded(run, job, error, "start the solver");
}

static void attempt_close(Attempt *attempt) {
    record_free(&attempt->record);
    lock_release(attempt->lock);
}

AttemptStart attempt_start(Run *run, Job *job, Attempt *attempt) {
    *attempt = (Attempt){job, .ended_as = OUTCOME_RUNNING};
    int error = lock_take(job, run->options->together, &attempt->lock);
    if (error == EAGAIN)
        return ATTEMPT_BUSY;
    if (error == ENOLCK)
        report_no_locks(run);
    if (step_succeeded(run, job, error == ENOLCK ? 0 : error, "lock it") &&
        attempt_prepare(run, attempt) && attempt_launch(run, attempt)) {
        job->outcome = OUTCOME_RUNNING;
        report_started(run, job);
        return ATTEMPT_STARTED;
    }
    report_finished(run, job, NULL);
    attempt_close(attempt);
    return ATTEMPT_OVER;
}

void attempt_stop(Attempt *attempt, Outcome outcome) {
    bool is_first = attempt->ended_as == OUTCOME_RUNNING;
    kill(-attempt->process, is_first ? SIGTERM : SIGKILL);
    kill(-attempt->process, SIGCONT);
    attempt->deadline = is_first ? clock_now() + GRACE : 0;
    if (is_first)
        attempt->ended_as = outcome;
}

// A solver that was told to end has not succeeded, whatever its exit status says.
static void attempt_finish(Run *run, Attempt *attempt, int exit_status) {
    Job *job = attempt->job;
    job->outcome = exit_status == 0 ? OUTCOME_SOLVED : OUTCOME_FAILED;
    if (attempt->ended_as != OUTCOME_RUNNING)
        job->outcome = attempt->ended_as;
    attempt->record.outcome = job->outcome;
    attempt->record.exit_status = exit_status;
    attempt->record.seconds = (double)(clock_now() - attempt->started) / SECOND;
    step_succeeded(run, job, record_write(job, &attempt->record), "write its record");
    report_finished(run, job, &attempt->record);
    attempt_close(attempt);
}

bool attempt_poll(Run *run, Attempt *attempt) {
    // It is left unreaped for now, so that no other process can take its group's number.
    siginfo_t ended = {0};
    waitid(P_PID, (id_t)attempt->process, &ended, WEXITED | WNOHANG | WNOWAIT);
    if (!ended.si_pid) {
        if (attempt->deadline && clock_now() >= attempt->deadline)
            attempt_stop(attempt, OUTCOME_TIMEOUT);
        return false;
    }
    if (attempt->ended_as != OUTCOME_RUNNING)
        kill(-attempt->process, SIGKILL);
    int status = 0;
    waitpid(attempt->process, &status, 0);
    attempt_finish(run, attempt, process_exit_status(status));
    return true;
}
