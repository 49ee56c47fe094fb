#include "daemon/pass/inspect.h"

#include <unistd.h>

#include "base/file.h"
#include "base/parallel.h"
#include "base/path.h"

enum { OUTPUTS_PER_STEP = 256 };

// Where timestamps have fractions of a second, they move with the kernel's tick. Every output is
// new after a build, and waiting out the coarse tick would mean reading them all for that long.
#define FINE_TICK (50 * MILLISECOND)

typedef struct {
    Pass *pass;
    Outdir *outdir;
    const Targets *targets;
} Inspection;

static bool is_intact(Inspection *inspection, Target *target, int at, const char *path) {
    Outcome *outcome = &target->trace->outcome;
    const Entry *entry = manifest_find(&inspection->outdir->manifest, target->output);
    struct stat status;
    if (!entry || !entry_owns(entry, outcome->output) ||
        fstatat(at, path, &status, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(status.st_mode))
        return false;
    Stamp stamp = stamp_of(&status);
    if (outcome->settled && stamp_equal(stamp, outcome->stamp) && !inspection->pass->rehash)
        return true;
    bool settled =
        stamp_is_settled(stamp, stamp.changed % (10 * MILLISECOND) ? FINE_TICK : COARSE_TICK);
    Hash hash;
    if (file_hash(at, path, &hash) != 0 || !hash_equal(hash, outcome->output))
        return false;
    if (settled != outcome->settled || !stamp_equal(stamp, outcome->stamp)) {
        outcome->stamp = stamp;
        outcome->settled = settled;
        pthread_mutex_lock(&inspection->outdir->lock);
        plan_mark_unsaved(inspection->pass->plan, target);
        pthread_mutex_unlock(&inspection->outdir->lock);
    }
    return true;
}

// The outputs of a step mostly share a folder, and a short path is quicker to look up.
static void inspect_step(void *context, size_t step, unsigned worker) {
    (void)worker;
    Inspection *inspection = context;
    size_t first = step * OUTPUTS_PER_STEP, count = inspection->targets->count - first;
    Target **targets = inspection->targets->items + first;
    count = count < OUTPUTS_PER_STEP ? count : OUTPUTS_PER_STEP;
    char *folder = path_common(targets[0]->output, targets[count - 1]->output);
    int at =
        openat(inspection->outdir->fd, folder[0] ? folder : ".", O_PATH | O_DIRECTORY | O_CLOEXEC);
    for (size_t i = 0; i < count; i++) {
        Target *target = targets[i];
        const char *below = at < 0 ? NULL : path_within(folder, target->output);
        bool built = target->trace && target->trace->outcome.verdict == VERDICT_BUILT;
        target->damaged =
            built && !is_intact(inspection, target, below ? at : inspection->outdir->fd,
                                below ? below : target->output);
    }
    if (at >= 0)
        close(at);
    free(folder);
}

void inspect_outputs(Pass *pass, Config *config, const Targets *targets) {
    size_t steps = (targets->count + OUTPUTS_PER_STEP - 1) / OUTPUTS_PER_STEP;
    parallel_for(steps, pass->threads, inspect_step, &(Inspection){pass, &config->outdir, targets});
}
