#include "store/store.h"

#include <sqlite3.h>
#include <unistd.h>

#include "base/hash.h"
#include "base/text.h"

enum { SCHEMA_VERSION = 1, LOCK_PATIENCE_MS = 250 };

static const char SETUP[] = "PRAGMA synchronous = OFF; BEGIN";

static const char SCHEMA[] =
    "CREATE TABLE about (version TEXT NOT NULL);"
    "CREATE TABLE file (path BLOB PRIMARY KEY, stamp BLOB, hash BLOB, scan BLOB,"
    "  checksum INTEGER) WITHOUT ROWID;"
    "CREATE TABLE trace (folder BLOB, name BLOB, outcome BLOB, reads BLOB, inputs BLOB,"
    "  diagnostics BLOB, refs BLOB, points BLOB, causes BLOB, checksum INTEGER,"
    "  PRIMARY KEY (folder, name));";

static const struct {
    int columns, key_columns;
    const char *select, *put, *delete;
} TABLES[TABLE_COUNT] = {
    [TABLE_FILE] = {FILE_COLUMNS, 1, "SELECT * FROM file", "REPLACE INTO file VALUES (?,?,?,?,?)",
                    "DELETE FROM file WHERE path = ?"},
    [TABLE_TRACE] = {TRACE_COLUMNS, 2, "SELECT * FROM trace",
                     "REPLACE INTO trace VALUES (?,?,?,?,?,?,?,?,?,?)",
                     "DELETE FROM trace WHERE folder = ? AND name = ?"},
};

struct Store {
    char *path;
    sqlite3 *database;
    sqlite3_stmt *put[TABLE_COUNT], *delete[TABLE_COUNT];
    StoreCondition condition;
    int error; // the first; after it, nothing more is done
};

static bool succeeds(Store *store, int result) {
    if (!store->error && result != SQLITE_OK && result != SQLITE_ROW && result != SQLITE_DONE)
        store->error = result;
    return !store->error;
}

// SQLITE_ERROR from these fixed statements means that a table is not what it should be.
static bool is_damage(int error) {
    return error == SQLITE_CORRUPT || error == SQLITE_NOTADB || error == SQLITE_ERROR;
}

static bool execute(Store *store, const char *sql) {
    return !store->error && succeeds(store, sqlite3_exec(store->database, sql, NULL, NULL, NULL));
}

static bool prepare(Store *store, const char *sql, sqlite3_stmt **statement) {
    return !store->error &&
           (*statement ||
            succeeds(store, sqlite3_prepare_v2(store->database, sql, -1, statement, NULL)));
}

static bool next_row(Store *store, sqlite3_stmt *statement) {
    int result = sqlite3_step(statement);
    return succeeds(store, result) && result == SQLITE_ROW;
}

// The one value that `sql` selects, to be freed; NULL if there is none.
static char *select_text(Store *store, const char *sql) {
    sqlite3_stmt *query = NULL;
    bool found = prepare(store, sql, &query) && next_row(store, query);
    char *text = found ? string_copy((const char *)sqlite3_column_text(query, 0)) : NULL;
    sqlite3_finalize(query);
    return text;
}

static void connect_database(Store *store) {
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    store->error = sqlite3_open_v2(store->path, &store->database, flags, NULL);
    if (!store->error)
        sqlite3_busy_timeout(store->database, LOCK_PATIENCE_MS);
    execute(store, SETUP);
}

static void remove_database(const Store *store) {
    static const char *const SUFFIXES[] = {"-journal", "-wal", "-shm", ""};
    for (size_t i = 0; i < COUNT_OF(SUFFIXES); i++) {
        char *path = string_format("%s%s", store->path, SUFFIXES[i]);
        unlink(path);
        free(path);
    }
}

static StoreCondition examine(Store *store, const char *version) {
    char *schema = select_text(store, "PRAGMA user_version");
    long number = schema ? strtol(schema, NULL, 10) : 0;
    char *writer =
        number == SCHEMA_VERSION ? select_text(store, "SELECT version FROM about") : NULL;
    bool ours = string_equal(writer, version);
    free(schema);
    free(writer);
    if (store->error)
        return is_damage(store->error) ? STORE_DAMAGED : STORE_UNAVAILABLE;
    return ours ? STORE_INTACT : number ? STORE_FOREIGN : STORE_DAMAGED;
}

static void start_afresh(Store *store, const char *version) {
    sqlite3_close(store->database);
    remove_database(store);
    connect_database(store);
    char *about = sqlite3_mprintf("INSERT INTO about VALUES (%Q); PRAGMA user_version = %d",
                                  version, SCHEMA_VERSION);
    if (!execute(store, SCHEMA) || !succeeds(store, about ? SQLITE_OK : SQLITE_NOMEM) ||
        !execute(store, about))
        store->condition = STORE_UNAVAILABLE;
    sqlite3_free(about);
}

Store *store_open(const char *path, const char *version) {
    Store *store = memory_new(sizeof *store);
    *store = (Store){.path = string_copy(path), .condition = STORE_MISSING};
    if (access(path, F_OK) == 0) {
        connect_database(store);
        store->condition = examine(store, version);
    }
    if (store->condition != STORE_INTACT && store->condition != STORE_UNAVAILABLE)
        start_afresh(store, version);
    return store;
}

StoreCondition store_condition(const Store *store) {
    return store->condition;
}

static sqlite3_int64 row_checksum(Table table, const Slice *row) {
    uint64_t parts[TRACE_COLUMNS] = {0};
    for (int i = 0; i < TABLES[table].columns; i++)
        parts[i] = hash_key(row[i]);
    return (sqlite3_int64)(hash_key(SLICE_OVER(parts)) >> 1);
}

void store_load(Store *store, Table table, RowVisitor *visit, void *context) {
    sqlite3_stmt *query = NULL;
    while (prepare(store, TABLES[table].select, &query) && next_row(store, query)) {
        Slice row[TRACE_COLUMNS];
        for (int i = 0; i < TABLES[table].columns; i++) {
            const char *data = sqlite3_column_blob(query, i);
            row[i] = data ? (Slice){data, (size_t)sqlite3_column_bytes(query, i)} : SLICE("");
        }
        if (sqlite3_column_int64(query, TABLES[table].columns) == row_checksum(table, row))
            visit(context, row);
        else
            store->error = SQLITE_CORRUPT;
    }
    sqlite3_finalize(query);
}

static void run_with(Store *store, sqlite3_stmt *statement, const Slice *row, int columns) {
    for (int i = 0; i < columns; i++)
        succeeds(store, sqlite3_bind_blob64(statement, i + 1, row[i].size ? row[i].data : "",
                                            row[i].size, SQLITE_STATIC));
    if (!store->error)
        next_row(store, statement);
    sqlite3_reset(statement);
}

void store_put(Store *store, Table table, const Slice *row) {
    if (!prepare(store, TABLES[table].put, &store->put[table]))
        return;
    sqlite3_bind_int64(store->put[table], TABLES[table].columns + 1, row_checksum(table, row));
    run_with(store, store->put[table], row, TABLES[table].columns);
}

void store_delete(Store *store, Table table, const Slice *row) {
    if (prepare(store, TABLES[table].delete, &store->delete[table]))
        run_with(store, store->delete[table], row, TABLES[table].key_columns);
}

char *store_close(Store *store) {
    for (int table = 0; table < TABLE_COUNT; table++) {
        sqlite3_finalize(store->put[table]);
        sqlite3_finalize(store->delete[table]);
    }
    execute(store, "COMMIT");
    sqlite3_close(store->database);
    char *problem = NULL;
    if (is_damage(store->error)) {
        remove_database(store);
        problem = string_copy("it is damaged");
    } else if (store->error) {
        problem = string_copy(sqlite3_errstr(store->error));
    }
    free(store->path);
    free(store);
    return problem;
}
