#include "base/map.h"

#include <stdio.h>

#include "tests/unit/unit.h"

enum { KEYS = 500 };

TEST(agrees_with_an_array_under_random_puts_and_removals) {
    char keys[KEYS][16];
    bool present[KEYS] = {0};
    Map map = {0};
    size_t count = 0;
    for (int i = 0; i < KEYS; i++)
        snprintf(keys[i], sizeof keys[i], "k%d", i);
    uint32_t random = 1;
    for (int step = 0; step < 50000; step++) {
        random = random * 1664525 + 1013904223;
        size_t i = (random >> 8) % KEYS;
        assert_ptr_equal(map_get(&map, slice_of(keys[i])), present[i] ? keys[i] : NULL);
        if (present[i])
            assert_ptr_equal(map_remove(&map, slice_of(keys[i])), keys[i]);
        else
            map_put(&map, slice_of(keys[i]), keys[i]);
        present[i] = !present[i];
        count = present[i] ? count + 1 : count - 1;
        assert_int_equal(map.count, count);
    }
    map_each (char, key, &map)
        count--;
    assert_int_equal(count, 0);
    map_free(&map);
}

TEST(a_second_put_replaces_and_the_empty_key_is_a_key) {
    Map map = {0};
    int first, second;
    assert_null(map_remove(&map, SLICE("")));
    map_put(&map, SLICE(""), &first);
    map_put(&map, SLICE(""), &second);
    assert_int_equal(map.count, 1);
    assert_ptr_equal(map_get(&map, SLICE("")), &second);
    map_free(&map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(agrees_with_an_array_under_random_puts_and_removals),
        cmocka_unit_test(a_second_put_replaces_and_the_empty_key_is_a_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
