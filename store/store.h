// One project's SQLite database. It is only a cache, and that shapes it:
//
// - Every row is checked against the disk before it is believed, so a lost or an old row costs
//   time and nothing else. Nothing is synced.
// - A row has a checksum, because SQLite does not notice noise inside a value.
// - A database that is damaged or from another version is replaced by an empty one.
// - It is open only while it is read or written, with a rollback journal. A write-ahead log needs
//   a mapped file, which does not work on NFS, and kills the process when someone truncates it.
#pragma once

#include "base/slice.h"

typedef enum { TABLE_FILE, TABLE_TRACE, TABLE_COUNT } Table;

// A row is an array of slices, with these columns. The key comes first.
enum { FILE_PATH, FILE_STAMP, FILE_HASH, FILE_SCAN, FILE_COLUMNS };
enum {
    TRACE_FOLDER,
    TRACE_NAME,
    TRACE_OUTCOME,
    TRACE_READS,
    TRACE_INPUTS,
    TRACE_DIAGNOSTICS,
    TRACE_REFERENCES,
    TRACE_POINTS,
    TRACE_CAUSES,
    TRACE_COLUMNS
};

typedef enum {
    STORE_INTACT,
    STORE_MISSING,     // it is new, and empty
    STORE_DAMAGED,     // likewise
    STORE_FOREIGN,     // likewise: it was from another version
    STORE_UNAVAILABLE, // locked, full or forbidden: every call does nothing
} StoreCondition;

typedef struct Store Store;

// Never NULL. All that follows is one transaction.
Store *store_open(const char *path, const char *version);
StoreCondition store_condition(const Store *store);

// The row is valid during the call.
typedef void RowVisitor(void *context, const Slice *row);
void store_load(Store *store, Table table, RowVisitor *visit, void *context);
void store_put(Store *store, Table table, const Slice *row);
// Only the key of `row` is read.
void store_delete(Store *store, Table table, const Slice *row);

// Commits and frees. Returns NULL, or what went wrong, to be freed. A database that turned out to
// be damaged is removed.
char *store_close(Store *store);
