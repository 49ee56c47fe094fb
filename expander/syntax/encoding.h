// Files as editors save them.
#pragma once

#include "base/buffer.h"
#include "expander/dialect.h"

typedef enum { ENCODING_TEXT, ENCODING_BINARY, ENCODING_STARVED } Encoding;

// Converts UTF-16, drops a byte order mark, makes each line end with one LF, and puts a NUL after
// the last.
Encoding encoding_normalise(Buffer *bytes, const Switches *dialect);
