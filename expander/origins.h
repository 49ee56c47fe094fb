// The inside of a line map: a segment for each run of output, in order, each with the chain of
// includes, loops and calls that it was written in.
#pragma once

#include "expander/line_map.h"
#include "expander/syntax/tree.h"

typedef struct {
    const Source *source;
    const char *path;
    Span span;
} Position;

typedef struct Link Link;

struct Link {
    const Link *outer;
    Position position;
    const char *note;
    const char *label; // for a line marker; may be empty
};

typedef struct {
    size_t offset; // in the text before anything was inserted
    Position position;
    const Link *link;
    bool is_copy; // of the position's bytes; otherwise they made it
} Segment;

// A change to the text after it was written.
typedef struct {
    size_t offset, added;     // in the text after the change
    size_t original, removed; // in the text before it
} Edit;

// In order.
typedef ARRAY(Edit) Edits;

struct LineMap {
    ARRAY(Segment) segments;
    Edits insertions; // of escapes and line markers
    Edits splices;    // made after those
    Arena links;
};

// These two fail for want of memory. The link's strings are copied.
const Link *line_map_keep_link(LineMap *map, Link link);
bool line_map_add(LineMap *map, Segment segment);
size_t line_map_footprint(const LineMap *map);
// The segment that holds a byte of the text before insertions; NULL when there is no text.
const Segment *line_map_segment(const LineMap *map, size_t offset);
// Where in its source that byte came from.
uint32_t segment_source_offset(const Segment *segment, size_t offset);
