// The ways in which bytes are written down: on the wire, in records, in CSV and as hashes.
#include "base/csv.h"
#include "base/pack.h"
#include "base/wire.h"
#include "tests/unit/unit.h"

static void assert_survives_the_wire(const char *text) {
    Buffer line = {0};
    json_t *sent = json_pack("{so}", "text", wire_string(text));
    wire_add_line(&line, sent);
    assert_ptr_equal(memchr(line.data, '\n', line.size), line.data + line.size - 1);
    json_t *received = json_loadb(line.data, line.size, 0, NULL);
    char *copy = wire_get_string(received, "text");
    assert_string_equal(copy, text);
    free(copy);
    json_decref(sent);
    json_decref(received);
    buffer_free(&line);
}

TEST(any_bytes_survive_the_wire) {
    for (int first = 1; first < 256; first++)
        for (int second = 0; second < 256; second += 3)
            assert_survives_the_wire((char[]){(char)first, (char)second, 0});
    assert_survives_the_wire("\xED\xA0\x80 a surrogate, \xC0\xAF overlong, \xF0\x9F\x98 cut");
    assert_survives_the_wire("\xF4\x8F\xBF\xA9 is itself an escape");
}

TEST(the_wire_leaves_unicode_alone_and_escapes_as_documented) {
    json_t *json = wire_string("\xC3\xA9\xE9");
    assert_string_equal(json_string_value(json), "\xC3\xA9\U0010FFE9");
    json_decref(json);
}

TEST(a_record_reads_back_and_a_cut_one_ends) {
    Buffer record = {0};
    pack_number(&record, UINT64_MAX);
    pack_slice(&record, SLICE("a\0b"));
    pack_hash(&record, (Hash){1, 2});
    Slice rest = buffer_slice(&record), cut = {record.data, 13};
    assert_true(unpack_number(&rest) == UINT64_MAX);
    assert_true(slice_equal(unpack_slice(&rest), SLICE("a\0b")));
    assert_true(hash_equal(unpack_hash(&rest), (Hash){1, 2}));
    assert_int_equal(rest.size, 0);
    unpack_number(&cut);
    assert_string_equal(unpack_slice(&cut).data, "");
    assert_int_equal(cut.size, 0);
    buffer_free(&record);
}

static void assert_field(const char *text, const char *expected) {
    Buffer csv = {0};
    csv_add_field(&csv, slice_of(text));
    assert_string_equal(buffer_string(&csv), expected);
    buffer_free(&csv);
}

TEST(csv_keeps_text_as_text_and_numbers_as_numbers) {
    assert_field("-0.5", "-0.5");
    assert_field("say \"a, b\"", "\"say \"\"a, b\"\"\"");
    assert_field("=1+1", "'=1+1");
}

// Manifests hold these digits, so they can never change.
TEST(a_hash_is_xxh3_128_in_its_canonical_digits) {
    Hash parsed, empty = hash_of(SLICE(""));
    assert_string_equal(hash_text(empty).digits, "99aa06d3014798d86001c324468d497f");
    assert_true(hash_parse(SLICE("99aa06d3014798d86001c324468d497f"), &parsed));
    assert_true(hash_equal(parsed, empty));
    assert_false(hash_parse(SLICE("99aa"), &parsed));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_bytes_survive_the_wire),
        cmocka_unit_test(the_wire_leaves_unicode_alone_and_escapes_as_documented),
        cmocka_unit_test(a_record_reads_back_and_a_cut_one_ends),
        cmocka_unit_test(csv_keeps_text_as_text_and_numbers_as_numbers),
        cmocka_unit_test(a_hash_is_xxh3_128_in_its_canonical_digits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
