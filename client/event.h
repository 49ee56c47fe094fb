// Reads and shows the events of docs/protocol.md.
#pragma once

#include "client/console.h"

bool event_is(const json_t *event, const char *kind);
// A string field as the bytes that it stands for; "" when it is missing. Valid until the console
// writes a line.
const char *event_text(Console *console, const json_t *event, const char *key);
// The same, for a path: as console_path names it.
const char *event_path(Console *console, const json_t *event, const char *key);

// A `diagnostic` event, with a note on the scenarios that share it.
Diagnostic event_diagnostic(const json_t *event);
void event_show_progress(Console *console, const json_t *event);
// A `scenario` event as a line: what became of it, its output, and why.
void scenario_show(Console *console, const json_t *event);
// Adds a cause of an event's `causes`, in words, to the line of standard output.
void cause_put(Console *console, Style style, const json_t *cause);
