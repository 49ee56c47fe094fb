// The file of a scenario's records, OUTPUT_FOLDER/.modmacro/runs/NAME.runs, apart from what the
// records say (runner/record.h). docs/runner.md has the format.
//
// It starts with a line that gives the folder of the runs. The record of a quick run is appended
// when the run ends, after a line that cancels the one written at its start. That costs a fraction
// of replacing the file.
#pragma once

#include "base/buffer.h"
#include "base/revalidator.h"

// Follows the last line of a finished record, so that one that was cut off is known.
#define RECORD_END_LINE "end"

// It owns all that it holds.
typedef struct {
    bool exists;
    char *folder;  // of the runs, from the output folder; NULL when the file is of no known version
    Slice records; // those that stand, in `text`; empty without a folder
    Buffer text;
} RecordsFile;

RecordsFile records_file_read(const char *output_folder, const char *scenario,
                              Revalidator *revalidator);
void records_file_free(RecordsFile *file);

void records_add_head(Buffer *text, const char *folder);
// Adds the line after which a finished record stands for all that came before it.
void records_add_cancel(Buffer *text);
