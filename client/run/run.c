// The end of a run.

#include "client/run/run.h"

void run_free(Run *run) {
    array_each (job, &run->jobs)
        job_free(*job);
    array_free(&run->jobs);
    array_free(&run->report.running);
}

Status run_status(const Run *run) {
    if (run->faulted)
        return STATUS_FAULT;
    array_each (job, &run->jobs)
        if (job_is_over(*job) && !job_has_results(*job))
            return STATUS_FAILED;
    return STATUS_DONE;
}
