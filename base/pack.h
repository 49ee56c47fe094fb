// Compact records: values written one after another, and read back in the same order.
#pragma once

#include "base/buffer.h"
#include "base/hash.h"

void pack_number(Buffer *record, uint64_t number);
void pack_hash(Buffer *record, Hash hash);
void pack_slice(Buffer *record, Slice bytes);

// Each cuts a value off the front of `rest`. Past the end they give zeros and empty text.
uint64_t unpack_number(Slice *rest);
Hash unpack_hash(Slice *rest);
// The bytes stay in the record, where a NUL follows them: `data` is a C string too.
Slice unpack_slice(Slice *rest);
