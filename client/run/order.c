// The order of jobs: a depth-first walk over --after, in name order.

#include "client/run/order.h"

#include <fnmatch.h>

#include "base/map.h"
#include "base/path.h"

static void jobs_number(Jobs *jobs) {
    for (size_t i = 0; i < jobs->count; i++)
        jobs->items[i]->index = i;
}

// ---- --after

// The ways to read one side of a rule. The first that matches any job is the one that is meant.
typedef enum { AS_PATH, AS_NAME, AS_LAST_PART, READINGS } Reading;

// The pattern may be a name, a glob, or a folder or sweep that holds the scenario.
static bool job_matches(const Job *job, Reading reading, const char *typed, const char *path) {
    const char *pattern = reading == AS_PATH ? path_within(job->root, path) : typed;
    const char *name = reading == AS_LAST_PART ? path_name(job->name) : job->name;
    return pattern && (path_within(pattern, name) || fnmatch(pattern, name, 0) == 0);
}

static void jobs_select(const Run *run, Slice side, Jobs *selected) {
    if (slice_ends_with(side, SLICE(".mod")) || slice_ends_with(side, SLICE(".dyn")))
        side.size -= strlen(".mod");
    char *typed = slice_copy(side), *path = path_join_clean(run->options->solver.origin, typed);
    for (Reading reading = 0; reading < READINGS && !selected->count && side.size; reading++)
        array_each (job, &run->jobs)
            if (job_matches(*job, reading, typed, path))
                array_push(selected, *job);
    free(path);
    free(typed);
}

static char *rule_apply(Run *run, const char *rule) {
    Slice second = slice_of(rule), first = second;
    slice_split(&second, ':', &first);
    Jobs earlier = {0}, later = {0};
    jobs_select(run, first, &earlier);
    jobs_select(run, second, &later);
    array_each (b, &later)
        array_each (a, &earlier)
            if (*a != *b)
                array_push(&(*b)->after, *a);
    char *problem = NULL;
    if (!earlier.count || !later.count)
        problem = string_format("--after %s: '%.*s' is not among the scenarios of this run", rule,
                                SLICE_ARGS(earlier.count ? second : first));
    else if (earlier.count == 1 && later.count == 1 && earlier.items[0] == later.items[0])
        problem = string_format("--after %s: a scenario cannot run after itself", rule);
    array_free(&earlier);
    array_free(&later);
    return problem;
}

// ---- Sorting

typedef enum { UNSEEN, OPEN, PLACED } Mark;

// Returns a job that lies on a circle, if it meets one. The depth is at most the number of rules.
static Job *job_place(Job *job, Mark *marks, Jobs *sorted) {
    if (marks[job->index] != UNSEEN)
        return marks[job->index] == OPEN ? job : NULL;
    marks[job->index] = OPEN;
    array_each (earlier, &job->after) {
        Job *circle = job_place(*earlier, marks, sorted);
        if (circle)
            return circle;
    }
    marks[job->index] = PLACED;
    array_push(sorted, job);
    return NULL;
}

static char *jobs_sort(Jobs *jobs) {
    Mark *marks = memory_new((jobs->count + 1) * sizeof *marks);
    Jobs sorted = {0};
    Job *circle = NULL;
    for (size_t i = 0; i < jobs->count && !circle; i++)
        circle = job_place(jobs->items[i], marks, &sorted);
    free(marks);
    if (circle) {
        array_free(&sorted);
        return string_format("--after goes in a circle through '%s'", circle->name);
    }
    array_free(jobs);
    *jobs = sorted;
    jobs_number(jobs);
    return NULL;
}

static int job_compare(const void *a, const void *b) {
    const Job *x = *(Job *const *)a, *y = *(Job *const *)b;
    int order = strcmp(x->root, y->root);
    return order ? order : strcmp(x->name, y->name);
}

char *order_jobs(Run *run) {
    array_sort(&run->jobs, job_compare);
    jobs_number(&run->jobs);
    array_each (rule, &run->options->after) {
        char *problem = rule_apply(run, *rule);
        if (problem)
            return problem;
    }
    return jobs_sort(&run->jobs);
}

// ---- Shards

// Jobs that must run on one machine, as a union-find forest. A root has its tree's least key.
typedef struct Tie {
    struct Tie *parent;
    uint64_t key;
} Tie;

static Tie *tie_root(Tie *tie) {
    for (; tie->parent; tie = tie->parent)
        if (tie->parent->parent)
            tie->parent = tie->parent->parent;
    return tie;
}

static void tie_join(Tie *a, Tie *b) {
    a = tie_root(a);
    b = tie_root(b);
    if (a != b && a->key <= b->key)
        b->parent = a;
    else if (a != b)
        a->parent = b;
}

static uint64_t job_key(const Job *job, bool together) {
    const char *folder = path_within(job->build_folder, job->folder);
    return hash_of(slice_of(together || !folder ? job->name : folder)).low;
}

static void ties_make(const Run *run, Tie *ties) {
    Map folders = {0};
    for (size_t i = 0; i < run->jobs.count; i++) {
        const Job *job = run->jobs.items[i];
        ties[i].key = job_key(job, run->options->together);
        Tie *neighbour = map_get(&folders, slice_of(job->folder));
        if (neighbour && !run->options->together)
            tie_join(neighbour, &ties[i]);
        map_put(&folders, slice_of(job->folder), &ties[i]);
        array_each (earlier, &job->after)
            tie_join(&ties[(*earlier)->index], &ties[i]);
    }
    map_free(&folders);
}

void order_take_shard(Run *run) {
    if (!run->options->shards)
        return;
    Tie *ties = memory_new((run->jobs.count + 1) * sizeof *ties);
    ties_make(run, ties);
    size_t kept = 0;
    for (size_t i = 0; i < run->jobs.count; i++) {
        if (tie_root(&ties[i])->key % run->options->shards == run->options->shard - 1)
            run->jobs.items[kept++] = run->jobs.items[i];
        else
            job_free(run->jobs.items[i]);
    }
    run->jobs.count = kept;
    jobs_number(&run->jobs);
    free(ties);
}

void order_link_folders(Run *run) {
    Map latest = {0};
    array_each (job, &run->jobs) {
        if ((*job)->outcome != OUTCOME_PENDING || run->options->together)
            continue;
        (*job)->previous = map_get(&latest, slice_of((*job)->folder));
        map_put(&latest, slice_of((*job)->folder), *job);
    }
    map_free(&latest);
}
