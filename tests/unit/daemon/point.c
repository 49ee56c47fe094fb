#include "daemon/graph/point.h"

#include "tests/unit/unit.h"

static char *name_of(const char *rho, const char *rule) {
    PointValue values[] = {{"RHO", .text = rho}, {"RULE", .text = rule}};
    return point_name(&(Point){.model = "/p/nk.mod", .values = values, .value_count = 2});
}

static void assert_named(char *name, const char *expected) {
    assert_string_equal(name, expected);
    free(name);
}

TEST(a_name_spells_out_its_values) {
    assert_named(name_of("0.99", "peg"), "RHO_0p99_RULE_peg");
    assert_named(name_of("-1e-05", "true"), "RHO_m1em05_RULE_true");
    assert_named(point_name(&(Point){.model = "/p/nk.mod"}), "nk");
}

TEST(values_that_lose_their_spelling_still_get_names_of_their_own) {
    static const char *const RULES[] = {
        "a b",
        "a/b",
        "a_b",
        "",
        "\xC3\xA9",
        "\xC3\xA8",
        "[1, 2]",
        "(1, 2)",
        "a very long value that goes on and on past the length of any name, 1",
        "a very long value that goes on and on past the length of any name, 2"};
    Strings names = {0};
    for (size_t i = 0; i < COUNT_OF(RULES); i++) {
        char *name = name_of("1", RULES[i]);
        assert_true(point_name_is_valid(name));
        assert_in_range(strlen(name), 1, 63);
        assert_false(strings_contain(&names, name));
        array_push(&names, name);
    }
    strings_free(&names);
}

TEST(a_name_cannot_leave_or_hide_in_the_sweeps_folder) {
    static const char *const BAD[] = {"", "..", ".a", "a/b", "a b", "-a", "index.csv"};
    for (size_t i = 0; i < COUNT_OF(BAD); i++)
        assert_false(point_name_is_valid(BAD[i]));
    assert_true(point_name_is_valid("high-rho_1.5"));
}

TEST(the_index_has_a_column_for_each_name_and_paths_from_the_common_folder) {
    Buffer points = {0}, csv = {0};
    Place place = {"/p/s/grid.sweep", 1};
    points_add(&points, &(Point){place, "/p/m/nk.mod", NULL, &(PointValue){"A", "1", "1"}, 1},
               "one", "/p/s");
    points_add(&points,
               &(Point){place, "/p/s/nk.mod", NULL, &(PointValue){"B", "[1,2]", "[1, 2]"}, 1},
               "two", "/p/s");
    points_write_index(buffer_slice(&points), &csv);
    assert_string_equal(buffer_string(&csv),
                        "name,path,A,B\none,one/m/nk.mod,1,\ntwo,two/nk.mod,,\"[1, 2]\"\n");
    buffer_free(&points);
    buffer_free(&csv);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_name_spells_out_its_values),
        cmocka_unit_test(values_that_lose_their_spelling_still_get_names_of_their_own),
        cmocka_unit_test(a_name_cannot_leave_or_hide_in_the_sweeps_folder),
        cmocka_unit_test(the_index_has_a_column_for_each_name_and_paths_from_the_common_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
