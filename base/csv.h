// Comma-separated values, as RFC 4180 has them.
#pragma once

#include "base/buffer.h"

// Quotes the field if it needs that. Text that a spreadsheet would run as a formula gets an
// apostrophe first; a number never does.
void csv_add_field(Buffer *csv, Slice text);
