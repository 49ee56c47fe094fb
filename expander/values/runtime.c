#include "expander/values/runtime.h"

#include <inttypes.h>

enum { STEPS_PER_POLL = 200000 };

Runtime runtime_new(const Language *language, Host *host) {
    return (Runtime){
        .stack = stack_guard(),
        .dialect = *dialect_switches(language->dialect),
        .limits = language->limits,
        .host = host,
    };
}

void runtime_clear(Runtime *rt) {
    string_replace(&rt->message, NULL);
    rt->trouble = TROUBLE_NONE;
}

bool runtime_vfail(Runtime *rt, Trouble trouble, const char *format, va_list arguments) {
    if (rt->trouble)
        return false;
    Buffer message = {0};
    buffer_vformat(&message, format, arguments);
    rt->message = buffer_take(&message);
    rt->trouble = trouble;
    return false;
}

bool runtime_fail(Runtime *rt, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    runtime_vfail(rt, TROUBLE_ERROR, format, arguments);
    va_end(arguments);
    return false;
}

PRINTF_LIKE(2, 3)
static bool runtime_refuse(Runtime *rt, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    runtime_vfail(rt, TROUBLE_LIMIT, format, arguments);
    va_end(arguments);
    return false;
}

bool runtime_exceed(Runtime *rt, uint64_t limit, const char *what, const char *flag) {
    return runtime_refuse(rt, "over the limit of %" PRIu64 " %s; %s raises it", limit, what, flag);
}

bool runtime_overflow_stack(Runtime *rt) {
    return runtime_refuse(rt, STACK_EXHAUSTED);
}

static bool runtime_halt(Runtime *rt, Trouble trouble) {
    if (!rt->trouble)
        rt->trouble = trouble;
    return false;
}

bool runtime_starve(Runtime *rt) {
    return runtime_halt(rt, TROUBLE_STARVED);
}

bool runtime_refuel(Runtime *rt) {
    bool is_start = rt->steps == 0;
    uint64_t spent = rt->steps + (uint64_t)-rt->fuel;
    if (spent > rt->limits.steps)
        return runtime_exceed(rt, rt->limits.steps, "evaluation steps", "--max-steps");
    if (!is_start && rt->host->cancelled && rt->host->cancelled(rt->host))
        return runtime_halt(rt, TROUBLE_CANCELLED);
    uint64_t left = rt->limits.steps - spent;
    rt->fuel = left < STEPS_PER_POLL ? (int64_t)left : STEPS_PER_POLL;
    rt->steps = spent + (uint64_t)rt->fuel;
    return true;
}
