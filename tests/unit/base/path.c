#include "base/path.h"

#include <stdlib.h>

#include "tests/unit/unit.h"

static void assert_gives(char *path, const char *expected) {
    assert_string_equal(path, expected);
    free(path);
}

TEST(cleaning_folds_dots_and_stops_at_the_top) {
    assert_gives(path_join_clean("/a/b", "../c/./d//"), "/a/c/d");
    assert_gives(path_join_clean("/a", "../../.."), "/");
    assert_gives(path_join_clean("/a", "/b"), "/b");
    assert_gives(path_join_clean("a", "../../../b"), "../../b");
    assert_gives(path_join_clean("", "a/.."), "");
}

TEST(within_goes_by_whole_components) {
    assert_string_equal(path_within("/a", "/a/b"), "b");
    assert_string_equal(path_within("/a", "/a"), "");
    assert_string_equal(path_within("/", "/a"), "a");
    assert_string_equal(path_within("", "a/b"), "a/b");
    assert_null(path_within("/a", "/ab"));
    assert_null(path_within("..", "..a"));
}

TEST(relative_climbs_to_the_common_folder) {
    assert_gives(path_relative("/a/b", "/a/bc/d"), "../bc/d");
    assert_gives(path_relative("/a/b", "/"), "../..");
    assert_gives(path_relative("/", "/a"), "a");
    assert_gives(path_relative("/a", "/a"), ".");
    assert_gives(path_common("a/b", "c"), "");
}

TEST(a_leading_dot_is_no_extension) {
    assert_string_equal(path_extension("a.b/c.tar.mod"), ".mod");
    assert_string_equal(path_extension("a.b/.mod"), "");
    assert_true(slice_equal(path_stem("a/b.mod"), SLICE("b")));
    assert_gives(path_folder("/a"), "/");
    assert_gives(path_folder("a"), ".");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cleaning_folds_dots_and_stops_at_the_top),
        cmocka_unit_test(within_goes_by_whole_components),
        cmocka_unit_test(relative_climbs_to_the_common_folder),
        cmocka_unit_test(a_leading_dot_is_no_extension),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
