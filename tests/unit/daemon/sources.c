#include "daemon/files/sources.h"

#include "tests/unit/unit.h"

static Source *small_source(void) {
    Buffer bytes = {0};
    buffer_add_string(&bytes, "@#define A = 1\n");
    return source_parse(&bytes, &LANGUAGE_DEFAULT);
}

static bool holds(Sources *sources, uint64_t key) {
    Lease *lease = sources_find(sources, (Hash){0, key});
    if (lease)
        lease_release(lease);
    return lease != NULL;
}

TEST(the_least_recently_used_goes_and_a_lease_outlives_that) {
    Source *first = small_source();
    Sources *sources = sources_new(2 * source_footprint(first));
    lease_release(sources_add(sources, (Hash){0, 1}, first));
    Lease *second = sources_add(sources, (Hash){0, 2}, small_source());
    assert_true(holds(sources, 1));
    lease_release(sources_add(sources, (Hash){0, 3}, small_source()));
    assert_false(holds(sources, 2));
    assert_true(holds(sources, 1) && holds(sources, 3));
    assert_int_equal(source_footprint(lease_source(second)), source_footprint(first));
    lease_release(second);
    sources_free(sources);
}

TEST(the_key_tells_dialects_and_limits_apart) {
    Language usual = LANGUAGE_DEFAULT, other = usual, shallow = usual;
    other.dialect = DIALECT_CONTINUO;
    shallow.limits.depth = 3;
    Hash contents = {1, 2}, key = sources_key(contents, &usual);
    assert_false(hash_equal(key, sources_key(contents, &other)));
    assert_false(hash_equal(key, sources_key(contents, &shallow)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_least_recently_used_goes_and_a_lease_outlives_that),
        cmocka_unit_test(the_key_tells_dialects_and_limits_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
