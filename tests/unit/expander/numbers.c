// Number printing against libc, on doubles of every kind.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "expander/values/number.h"
#include "tests/unit/unit.h"

enum { ROUNDS = 30000 };

static uint64_t random_next(uint64_t *state) {
    *state ^= *state << 13;
    *state ^= *state >> 7;
    return *state ^= *state << 17;
}

static void check_rounded(double real) {
    char ours[NUMBER_ROOM + 1], theirs[NUMBER_ROOM];
    *number_print_rounded(ours, real) = '\0';
    snprintf(theirs, sizeof theirs, "%.15g", real);
    assert_string_equal(ours, theirs);
}

static int significant_digits(const char *text) {
    int count = 0, zeros = 0;
    for (; *text && *text != 'e'; text++)
        if (*text == '0') {
            zeros += count > 0;
        } else if (*text >= '1' && *text <= '9') {
            count += zeros + 1;
            zeros = 0;
        }
    return count;
}

// It reads back, and libc's nearest with one digit less does not.
static void check_shortest(double real) {
    char ours[NUMBER_ROOM + 1], shorter[400];
    *number_print_shortest(ours, real) = '\0';
    double read = strtod(ours, NULL);
    assert_memory_equal(&read, &real, sizeof real);
    int digits = significant_digits(ours);
    if (digits < 2 || digits > 17) {
        assert_in_range(digits, 0, 1);
        return;
    }
    snprintf(shorter, sizeof shorter, "%.*e", digits - 2, real);
    assert_true(strtod(shorter, NULL) != real);
}

static void check_with_neighbours(double real) {
    const double reals[] = {real, -real, nextafter(real, 0), nextafter(real, INFINITY)};
    for (size_t i = 0; i < sizeof reals / sizeof *reals; i++) {
        check_rounded(reals[i]);
        if (isfinite(reals[i]))
            check_shortest(reals[i]);
    }
}

TEST(any_bits) {
    uint64_t seed = 1;
    for (int i = 0; i < ROUNDS / 10; i++) {
        uint64_t bits = random_next(&seed);
        double real;
        memcpy(&real, &bits, sizeof real);
        check_with_neighbours(real);
    }
}

TEST(ordinary_sizes) {
    uint64_t seed = 2;
    for (int i = 0; i < ROUNDS; i++) {
        double mantissa = (double)(random_next(&seed) >> 11);
        check_with_neighbours(ldexp(mantissa, (int)(random_next(&seed) % 110) - 100));
    }
}

TEST(near_ties_in_the_last_digit) {
    uint64_t seed = 3;
    for (int i = 0; i < ROUNDS; i++) {
        double digits = (double)(100000000000000 + random_next(&seed) % 900000000000000);
        check_with_neighbours((digits + 0.5) / pow(10, i % 28));
    }
}

TEST(powers_and_specials) {
    for (int power = -1074; power <= 1023; power++)
        check_with_neighbours(ldexp(1, power));
    for (int power = -30; power <= 30; power++) {
        check_with_neighbours(pow(10, power));
        check_with_neighbours(0.9999999999999995 * pow(10, power));
    }
    check_with_neighbours(0);
    check_with_neighbours(INFINITY);
    check_with_neighbours(NAN);
}

TEST(integers) {
    uint64_t seed = 4;
    for (int i = 0; i < ROUNDS; i++) {
        int64_t integer = i ? (int64_t)random_next(&seed) / (INT64_C(1) << i % 63) : INT64_MIN;
        char ours[NUMBER_ROOM + 1], theirs[NUMBER_ROOM];
        *number_print_integer(ours, integer) = '\0';
        snprintf(theirs, sizeof theirs, "%lld", (long long)integer);
        assert_string_equal(ours, theirs);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_bits),
        cmocka_unit_test(ordinary_sizes),
        cmocka_unit_test(near_ties_in_the_last_digit),
        cmocka_unit_test(powers_and_specials),
        cmocka_unit_test(integers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
