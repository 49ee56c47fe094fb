// Where each byte of an output came from.
#pragma once

#include "expander/diagnostic.h"

typedef struct LineMap LineMap;

// To be filled by one expansion. It may point into that host's sources.
LineMap *line_map_new(void);
void line_map_free(LineMap *map);

// Tells the map that `removed` bytes at `offset` have since been replaced by `added` others, which
// are placed at the first of those. Offsets are of the text as edited so far, and must rise.
void line_map_splice(LineMap *map, size_t offset, size_t removed, size_t added);

// Gives a diagnostic the position, excerpt and chain of notes of `size` bytes of the output. Bytes
// that an interpolation wrote are placed at that interpolation.
void line_map_locate(const LineMap *map, size_t offset, size_t size, Diagnostic *diagnostic);
