// Reads the flags of `modmacro run`, and refuses those that contradict each other.

#include "client/run/options.h"

#include "base/clock.h"

enum { MOST_SHARDS = 1000000 };
#define LONGEST_TIMEOUT 1e9 // seconds

static const struct {
    const char *suffix;
    double seconds;
} UNITS[] = {{"", 1}, {"s", 1}, {"m", 60}, {"h", 60 * 60}, {"d", 24 * 60 * 60}};

static const struct {
    const char *flag, *other;
} CONFLICTS[] = {{"watch", "dry-run"}, {"watch", "no-daemon"}};

// 0 when it is not a duration.
static int64_t duration_parse(const char *text) {
    size_t digits = strspn(text, "0123456789.");
    char *end;
    double number = strtod(text, &end);
    for (size_t i = 0; i < COUNT_OF(UNITS) && end == text + digits; i++)
        if (string_equal(end, UNITS[i].suffix) && number * UNITS[i].seconds <= LONGEST_TIMEOUT)
            return (int64_t)(number * UNITS[i].seconds * (double)SECOND);
    return 0;
}

// Reads a number up to `terminator`, and passes that too. 0 when there is none.
static unsigned shard_number(const char **text, char terminator) {
    size_t digits = strspn(*text, "0123456789");
    unsigned long number = strtoul(*text, NULL, 10);
    if (!digits || (*text)[digits] != terminator || number > MOST_SHARDS)
        return 0;
    *text += digits + (terminator != '\0');
    return (unsigned)number;
}

static bool shard_parse(const char *text, RunOptions *options) {
    options->shard = shard_number(&text, '/');
    options->shards = shard_number(&text, '\0');
    return options->shard >= 1 && options->shard <= options->shards;
}

static bool variable_is_set(const char *name) {
    const char *value = getenv(name);
    return value && *value;
}

static Status solver_read(Solver *solver, Call *call) {
    solver->engine = call_has(call, "matlab")   ? ENGINE_MATLAB
                     : call_has(call, "dynare") ? ENGINE_OCTAVE
                                                : ENGINE_COMMAND;
    solver->origin = string_copy(call->cwd);
    solver->headless = !variable_is_set("DISPLAY") && !variable_is_set("WAYLAND_DISPLAY");
    call_values(call, "dynare-arg", &solver->words);
    if (solver->engine != ENGINE_COMMAND)
        return call->program.count
                   ? call_refuse(call, "--dynare makes the command, so none may follow '--'")
                   : STATUS_DONE;
    if (solver->words.count)
        return call_refuse(call, "--dynare-arg needs --dynare");
    strings_extend(&solver->words, &call->program);
    return solver->words.count ? STATUS_DONE
                               : call_refuse(call, "'run' needs --dynare, or a command after '--'");
}

static Status values_read(RunOptions *options, Call *call) {
    const char *timeout = call_value(call, "timeout"), *shard = call_value(call, "shard");
    options->timeout = timeout ? duration_parse(timeout) : 0;
    if (timeout && !options->timeout)
        return call_refuse(call, "--timeout takes a time such as 90, 30m or 2h, not '%s'", timeout);
    if (shard && !shard_parse(shard, options))
        return call_refuse(call, "--shard takes K/N with K from 1 to N, not '%s'", shard);
    array_each (rule, &options->after) {
        const char *colon = strchr(*rule, ':');
        if (!colon || colon == *rule || !colon[1])
            return call_refuse(call, "--after takes A:B, where B uses A's results, not '%s'",
                               *rule);
    }
    return STATUS_DONE;
}

Status run_options_read(RunOptions *options, Call *call) {
    *options = (RunOptions){
        .jobs = call->jobs,
        .force = call_has(call, "force"),
        .together = call_has(call, "together"),
        .in_place = call_has(call, "in-place"),
        .slurm = call_has(call, "slurm"),
    };
    call_values(call, "after", &options->after);
    call_values(call, "slurm-arg", &options->slurm_arguments);
    if (options->slurm_arguments.count && !options->slurm)
        return call_refuse(call, "--slurm-arg needs --slurm");
    for (size_t i = 0; i < COUNT_OF(CONFLICTS); i++)
        if (call_has(call, CONFLICTS[i].flag) && call_has(call, CONFLICTS[i].other))
            return call_refuse(call, "--%s cannot be used with --%s", CONFLICTS[i].flag,
                               CONFLICTS[i].other);
    Status status = values_read(options, call);
    return status ? status : solver_read(&options->solver, call);
}

void run_options_free(RunOptions *options) {
    solver_free(&options->solver);
    strings_free(&options->after);
    strings_free(&options->slurm_arguments);
}
