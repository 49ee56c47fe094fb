// A trace is what one expansion asked about files and inputs, the answers that it got, and how it
// ended. Its output is valid for as long as every question would get the same answer.
//
// A project may hold 100,000 traces, so each is one allocation, and all its lists but the reads
// are packed (base/pack.h). daemon/storage/ turns them into rows of the store.
#pragma once

#include "daemon/files/tree.h"
#include "protocol/event.h"

// What was asked of a path.
typedef enum { ASPECT_CONTENT, ASPECT_PRESENCE, ASPECT_SPELLINGS } Aspect;

// A question about a path. It is also an edge of the graph, in the list of that node's readers.
typedef struct PathRead {
    Node *node;
    Hash answer;
    struct Target *target;         // whose trace has it
    struct PathRead *next, **link; // the next reader of the node, and what points to this one
    uint32_t from;                 // the index of the includer's read, plus one; 0 for none
    uint32_t line;                 // in the includer
    Aspect aspect;
} PathRead;

// A file that had been read already was included by another file too. Each position is the index
// of a read plus one.
typedef struct {
    uint32_t file, from;
    uint32_t line; // in the includer
} Reinclude;

typedef enum {
    USE_INPUT,       // a name was read or tested
    USE_DEFINITION,  // a name was defined, which --set may forbid
    USE_ALL_INPUTS,  // they were listed
    USE_SEARCH_LIST, // the -I folders were tried
} UseKind;

// A question about the inputs.
typedef struct {
    UseKind kind;
    Slice name;
    Hash answer;
    uint32_t from, line; // of a definition, as in PathRead
    Slice value;         // the literal of an input that was read; empty if it was not bound
    bool is_own;         // that value is this target's alone: a point's, or __SCENARIO__
} InputUse;

// A trace's packed lists.
typedef enum {
    PART_USES,
    PART_REINCLUDES,
    PART_DIAGNOSTICS,
    PART_REFERENCES, // as references_scan gives them
    PART_POINTS,     // of a sweep, as point.h packs them
    PART_CAUSES,     // why it was expanded
    PART_COUNT
} TracePart;

typedef enum {
    TRACE_BUILT,
    TRACE_FAILED,
    TRACE_FRAGMENT,      // failed, and has no model block
    TRACE_OUT_OF_MEMORY, // memory ran out; this and the next are worth another try
    TRACE_FAULT,         // the machine failed
} TraceStatus;

// How an expansion ended.
typedef struct {
    Hash options; // a hash of the flags that affect an expansion without its asking
    Hash output;  // of the last good output
    Stamp stamp;  // of that file
    int64_t time;
    TraceStatus status;
    bool settled; // the stamp can be trusted
    bool pinned;  // it was built with the flags of a `run`, and stays until a save or a `build`
} TraceOutcome;

// One allocation, which `free` releases once it is unlinked.
typedef struct {
    TraceOutcome outcome;
    Slice parts[PART_COUNT];
    size_t read_count;
    PathRead reads[];
} Trace;

// Copies its arguments.
Trace *trace_new(TraceOutcome outcome, const Slice parts[PART_COUNT], const PathRead *reads,
                 size_t count);
// These add a trace's reads to their nodes' lists of readers, and take them out again.
void trace_link(Trace *trace, struct Target *target);
void trace_unlink(Trace *trace);

// The present answer to a question about a path. Looks at the disk if the tree has not yet.
Hash read_answer(Tree *tree, Node *node, Aspect aspect);
// The kind of thing that was at the path when the answer was recorded.
NodeKind read_kind(const PathRead *read);

// Each _next cuts an item off a packed list, and is false at its end.
void uses_add(Buffer *uses, InputUse use);
bool uses_next(Slice *uses, InputUse *use);

void reincludes_add(Buffer *reincludes, Reinclude reinclude);
bool reincludes_next(Slice *reincludes, Reinclude *reinclude);

void causes_add(Buffer *causes, CauseKind cause, Slice subject);
// The array is to be freed; its subjects lie in `causes`.
Causes causes_unpack(Slice causes);

// Appends a diagnostic as its event, with a key that is equal for the same message at the same
// place.
void diagnostic_pack(Buffer *packed, const Diagnostic *diagnostic);
bool diagnostic_unpack(Slice *packed, Hash *key, Severity *severity, Slice *event);
// Packs again what diagnostic_unpack gave.
void diagnostic_repack(Buffer *packed, Hash key, Severity severity, Slice event);
