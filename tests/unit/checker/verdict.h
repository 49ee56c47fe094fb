// Reads a model, and asserts on what the checker finds in it.
#pragma once

#include "checker/outline.h"
#include "tests/unit/unit.h"

static inline void model_read(Outline *outline, Dialect dialect, const char *text) {
    Language language = LANGUAGE_DEFAULT;
    language.dialect = dialect;
    outline_read(outline, slice_of(text), &language, REPORT_ALL);
}

// Each finding as "SEVERITY at 'SPAN': MESSAGE", a line each. To be freed.
static inline char *verdict_of(Dialect dialect, const char *text) {
    Outline outline;
    model_read(&outline, dialect, text);
    Buffer verdict = {0};
    array_each (finding, &outline.findings.list)
        buffer_format(&verdict, "%s at '%.*s': %s\n", severity_name(finding->severity),
                      (int)finding->span.size, finding->span.data ? finding->span.data : "",
                      finding->message);
    outline_free(&outline);
    return buffer_take(&verdict);
}

// Each line of `wanted` starts the same line of the verdict, and there are no others.
static inline void assert_verdict(Dialect dialect, const char *text, const char *wanted) {
    char *verdict = verdict_of(dialect, text);
    Slice found = slice_of(verdict), expected = slice_of(wanted), line, start;
    bool matches = true;
    while (matches && slice_split(&expected, '\n', &start))
        matches = slice_split(&found, '\n', &line) && slice_starts_with(line, start);
    matches = matches && !found.size;
    if (!matches)
        print_error("model:\n%.2000s\nwanted:\n%s\nfound:\n%.2000s\n", text, wanted, verdict);
    free(verdict);
    assert_true(matches);
}

// A rule, by a form that keeps it and one that breaks it. Each stands for the '?' of `model`.
typedef struct {
    const char *model, *right, *wrong;
    const char *verdict; // on the wrong form
} Rule;

static inline void assert_form(Dialect dialect, const char *model, const char *form,
                               const char *wanted) {
    int at = (int)strcspn(model, "?");
    char *text = string_format("%.*s%s%s", at, model, form, model + at + 1);
    assert_verdict(dialect, text, wanted);
    free(text);
}

static inline void assert_rules(Dialect dialect, const Rule *rules, size_t count) {
    for (const Rule *rule = rules; rule < rules + count; rule++) {
        assert_form(dialect, rule->model, rule->right, "");
        assert_form(dialect, rule->model, rule->wrong, rule->verdict);
    }
}

#define ASSERT_RULES(dialect, ...)                                                                 \
    assert_rules(dialect, (const Rule[]){__VA_ARGS__}, COUNT_OF(((const Rule[]){__VA_ARGS__})))
