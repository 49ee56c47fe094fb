// Places findings in the source files, by replaying the expansion with a line map.
#include "checker/locator.h"

#include "base/map.h"

// Asks another host, but drops what it would report a second time.
typedef struct {
    Host host;
    Host *inner;
} QuietHost;

static Host *inner_of(Host *host) {
    return ((QuietHost *)host)->inner;
}

static Loaded quiet_load(Host *host, const char *path, Place from) {
    return inner_of(host)->load(inner_of(host), path, from);
}

static Presence quiet_probe(Host *host, const char *path, const char **found) {
    return inner_of(host)->probe(inner_of(host), path, found);
}

static void quiet_spellings(Host *host, const char *folder, const char *name, Strings *names) {
    inner_of(host)->spellings(inner_of(host), folder, name, names);
}

static const Strings *quiet_search_list(Host *host) {
    return inner_of(host)->search_list(inner_of(host));
}

static const Input *quiet_input(Host *host, Slice name) {
    return inner_of(host)->input(inner_of(host), name);
}

static bool quiet_is_forced(Host *host, Slice name, Place definition) {
    return inner_of(host)->is_forced(inner_of(host), name, definition);
}

static const Inputs *quiet_all_inputs(Host *host) {
    return inner_of(host)->all_inputs(inner_of(host));
}

static void quiet_report(Host *host __attribute__((unused)), Diagnostic diagnostic) {
    diagnostic_free(&diagnostic);
}

static void map_make(Locator *locator) {
    QuietHost quiet = {{.load = quiet_load,
                        .probe = quiet_probe,
                        .spellings = quiet_spellings,
                        .search_list = quiet_search_list,
                        .input = quiet_input,
                        .is_forced = quiet_is_forced,
                        .all_inputs = quiet_all_inputs,
                        .report = quiet_report},
                       locator->host};
    Expansion expansion = *locator->expansion;
    expansion.map = locator->map = line_map_new();
    Buffer text = {0};
    locator->is_lost = expand(&expansion, &quiet.host, &text) != EXPANSION_DONE;
    buffer_free(&text);
}

static void map_splice(LineMap *map, const Splices *splices, size_t from) {
    for (size_t i = from; i < splices->count; i++)
        line_map_splice(map, splices->items[i].offset, splices->items[i].removed,
                        splices->items[i].added);
}

static Diagnostic locate(Locator *locator, Severity severity, const char *message, Slice span,
                         Slice text) {
    if (span.data && !locator->map)
        map_make(locator);
    if (!span.data || locator->is_lost)
        return diagnostic_new(severity, locator->expansion->entry, 0, "%s", message);
    map_splice(locator->map, &locator->splices, locator->spliced);
    locator->spliced = locator->splices.count;
    Diagnostic diagnostic = diagnostic_new(severity, NULL, 0, "%s", message);
    line_map_locate(locator->map, (size_t)(span.data - text.data), span.size, &diagnostic);
    return diagnostic;
}

static Diagnostic diagnostic_of(Locator *locator, const Finding *finding, Slice text) {
    Diagnostic diagnostic =
        locate(locator, finding->severity, finding->message, finding->span, text);
    if (finding->note) {
        Diagnostic note = locate(locator, SEVERITY_NOTE, finding->note, finding->note_span, text);
        diagnostic_add_note(&diagnostic, note.remark.file, note.remark.line, note.remark.column,
                            "%s", finding->note);
        diagnostic_free(&note);
    }
    return diagnostic;
}

// Whether `seen`, a set that owns its keys, had no diagnostic of these words at this place.
static bool is_new(Map *seen, const Remark *remark) {
    char *key = string_format("%u:%u:%s:%s", remark->line, remark->column, remark->text,
                              remark->file ? remark->file : "");
    if (map_get(seen, slice_of(key))) {
        free(key);
        return false;
    }
    map_put(seen, slice_of(key), key);
    return true;
}

void locator_report(Locator *locator, const Findings *findings, Slice text) {
    Host *host = locator->host;
    Map seen = {0};
    array_each (finding, &findings->list) {
        Diagnostic diagnostic = diagnostic_of(locator, finding, text);
        if (is_new(&seen, &diagnostic.remark))
            host->report(host, diagnostic);
        else
            diagnostic_free(&diagnostic);
    }
    if (findings->overflowed)
        host->report(host, diagnostic_new(SEVERITY_NOTE, locator->expansion->entry, 0,
                                          "the checker keeps only the first %d errors and the "
                                          "first %d warnings",
                                          FINDINGS_LIMIT, FINDINGS_LIMIT));
    map_each (char, key, &seen)
        free(key);
    map_free(&seen);
}

void locator_finish(Locator *locator) {
    if (locator->expansion->map)
        map_splice(locator->expansion->map, &locator->splices, 0);
    if (locator->map)
        line_map_free(locator->map);
    array_free(&locator->splices);
}
