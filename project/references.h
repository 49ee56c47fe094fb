// The files and folders that a model or a MATLAB file names with a literal.
#pragma once

#include "base/buffer.h"

typedef enum {
    REFERENCE_FOLDER = 'd', // addpath
    REFERENCE_TREE = 't',   // addpath(genpath(...))
    REFERENCE_FILE =
        'f', // anything else that reads as a relative path; its extension may be implied
} ReferenceKind;

// Appends each distinct reference as its kind, its path and a NUL. Comments do not count. This
// runs on every output, so text that names nothing costs little more than a memchr.
void references_scan(Slice text, Buffer *references);
