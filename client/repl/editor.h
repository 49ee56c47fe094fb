// Reads lines: on a terminal with editing and a history, and elsewhere as they come. libedit is
// loaded only here, so that it adds nothing to the start of the other commands.
#pragma once

#include "client/console.h"

typedef struct {
    Console *console;
    bool is_terminal;
    char *history_path; // NULL without libedit, as are these:
    char *(*read_line)(const char *prompt);
    int (*add_history)(const char *line);
    int (*write_history)(const char *path);
} Editor;

typedef enum { READ_LINE, READ_INTERRUPTED, READ_END } ReadResult;

void editor_open(Editor *editor, Console *console);
// Appends a line, without its newline.
ReadResult editor_read(Editor *editor, const char *prompt, Buffer *line);
// Saves the history.
void editor_close(Editor *editor);
