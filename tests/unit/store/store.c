#include "store/store.h"

#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "tests/unit/unit.h"

static int make_database(void **state) {
    char *path = string_copy(P_tmpdir "/modmacro-store-XXXXXX");
    close(mkstemp(path));
    unlink(path);
    Store *store = store_open(*state = path, "1.0");
    assert_int_equal(store_condition(store), STORE_MISSING);
    store_put(store, TABLE_FILE, (Slice[FILE_COLUMNS]){SLICE("/a'; --\xFF"), SLICE("old")});
    store_put(store, TABLE_FILE, (Slice[FILE_COLUMNS]){SLICE("/a'; --\xFF"), SLICE("a stamp")});
    return store_close(store) != NULL;
}

static int remove_database(void **state) {
    unlink(*state);
    free(*state);
    return 0;
}

static void list_row(void *text, const Slice *row) {
    buffer_format(text, "%.*s=%.*s;", SLICE_ARGS(row[FILE_PATH]), SLICE_ARGS(row[FILE_STAMP]));
}

// Returns what closing said.
static char *assert_opens(const char *path, const char *version, StoreCondition condition,
                          const char *rows) {
    Buffer text = {0};
    Store *store = store_open(path, version);
    assert_int_equal(store_condition(store), condition);
    store_load(store, TABLE_FILE, list_row, &text);
    assert_string_equal(buffer_string(&text), rows);
    buffer_free(&text);
    return store_close(store);
}

TEST(rows_are_replaced_and_deleted_by_key) {
    assert_null(assert_opens(*state, "1.0", STORE_INTACT, "/a'; --\xFF=a stamp;"));
    Store *store = store_open(*state, "1.0");
    store_delete(store, TABLE_FILE, (Slice[]){SLICE("/a'; --\xFF")});
    assert_null(store_close(store));
    assert_null(assert_opens(*state, "1.0", STORE_INTACT, ""));
}

TEST(another_version_starts_afresh) {
    assert_null(assert_opens(*state, "2.0", STORE_FOREIGN, ""));
    assert_null(assert_opens(*state, "2.0", STORE_INTACT, ""));
}

TEST(a_file_that_is_no_database_is_replaced) {
    assert_int_equal(file_replace(*state, SLICE("This is not a database, whatever its name says.")),
                     0);
    assert_null(assert_opens(*state, "1.0", STORE_DAMAGED, ""));
}

TEST(noise_inside_a_value_is_not_believed) {
    Buffer bytes = {0};
    assert_int_equal(file_read(AT_FDCWD, *state, UINT32_MAX, &bytes), 0);
    *(char *)memmem(bytes.data, bytes.size, "a stamp", 7) = 'A';
    assert_int_equal(file_replace(*state, buffer_slice(&bytes)), 0);
    buffer_free(&bytes);
    char *problem = assert_opens(*state, "1.0", STORE_INTACT, "");
    assert_string_equal(problem, "it is damaged");
    free(problem);
    assert_null(assert_opens(*state, "1.0", STORE_MISSING, ""));
}

#define WITH_DATABASE(test) cmocka_unit_test_setup_teardown(test, make_database, remove_database)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_DATABASE(rows_are_replaced_and_deleted_by_key),
        WITH_DATABASE(another_version_starts_afresh),
        WITH_DATABASE(a_file_that_is_no_database_is_replaced),
        WITH_DATABASE(noise_inside_a_value_is_not_believed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
