#include "client/event.h"

enum { MOST_CAUSES = 3 };

static const struct {
    const char *kind, *before, *after; // the subject goes between
} CAUSES[] = {
    {"changed", "", " changed"},
    {"appeared", "", " appeared"},
    {"vanished", "", " vanished"},
    {"input", "the input ", " changed"},
    {"new", "it was not built before", ""},
    {"flags", "its flags changed", ""},
    {"output", "its output was missing or edited", ""},
    {"retry", "the machine had failed", ""},
};

static const struct {
    const char *status;
    Style style;
} OUTCOMES[] = {
    {"written", STYLE_GREEN}, {"unchanged", STYLE_DIM}, {"failed", STYLE_RED},
    {"stale", STYLE_YELLOW},  {"orphan", STYLE_CYAN},
};

bool event_is(const json_t *event, const char *kind) {
    return string_equal(json_string_value(json_object_get(event, "event")), kind);
}

const char *event_text(Console *console, const json_t *event, const char *key) {
    char *text = wire_get_string(event, key);
    if (text)
        array_push(&console->lent, text);
    return text ? text : "";
}

const char *event_path(Console *console, const json_t *event, const char *key) {
    return console_path(console, event_text(console, event, key));
}

Diagnostic event_diagnostic(const json_t *event) {
    Diagnostic diagnostic = diagnostic_from_json(event);
    json_int_t count = wire_get_integer(event, "count");
    char *scenario = wire_get_string(event, "scenario");
    if (scenario && count > 1)
        diagnostic_add_note(&diagnostic, NULL, 0, 0, "in %lld scenarios: %s and %lld other%s",
                            count, scenario, count - 1, plural(count - 1));
    else if (scenario && strstr(scenario, ".sweep/")) // the chain ends at a model that points share
        diagnostic_add_note(&diagnostic, NULL, 0, 0, "in the scenario %s", scenario);
    free(scenario);
    return diagnostic;
}

void event_show_progress(Console *console, const json_t *event) {
    console_progress(console, "scenarios", (uint64_t)wire_get_integer(event, "done"),
                     (uint64_t)wire_get_integer(event, "total"));
}

void cause_put(Console *console, Style style, const json_t *cause) {
    const char *kind = event_text(console, cause, "kind");
    const char *subject = event_path(console, cause, "subject");
    for (size_t i = 0; i < COUNT_OF(CAUSES); i++)
        if (string_equal(kind, CAUSES[i].kind)) {
            stream_put(&console->out, style, "%s%s%s", CAUSES[i].before, subject, CAUSES[i].after);
            return;
        }
    stream_put(&console->out, style, "%s %s", kind, subject);
}

void scenario_show(Console *console, const json_t *event) {
    const char *status = event_text(console, event, "status");
    Style style = STYLE_PLAIN;
    for (size_t i = 0; i < COUNT_OF(OUTCOMES); i++)
        if (string_equal(status, OUTCOMES[i].status))
            style = OUTCOMES[i].style;
    stream_put(&console->out, style, "%-9s", status);
    stream_put(&console->out, STYLE_PLAIN, " %s", event_path(console, event, "output"));
    const json_t *causes = json_object_get(event, "causes");
    size_t count = json_array_size(causes);
    for (size_t i = 0; i < count && i < MOST_CAUSES; i++) {
        stream_put(&console->out, STYLE_DIM, i ? ", " : "  (");
        cause_put(console, STYLE_DIM, json_array_get(causes, i));
    }
    if (count)
        stream_put(&console->out, STYLE_DIM, count > MOST_CAUSES ? ", and more)" : ")");
    console_end(console, &console->out);
}
