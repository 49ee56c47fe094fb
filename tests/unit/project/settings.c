#include "project/settings.h"

#include "tests/unit/unit.h"

#define ROOT "/no/such/root"

// `words` are separated by '|'. Gives the words of the result in the same form, or its errors.
static char *outcome_of(const char *flags_file, const char *words, Settings *kept) {
    Strings list = {0};
    for (Slice rest = slice_of(words), word; slice_split(&rest, '|', &word);)
        array_push(&list, slice_copy(word));
    Settings settings;
    Diagnostics errors = {0};
    bool valid = settings_read(&settings, ROOT, slice_of(flags_file), &list, &errors);
    assert_int_equal(valid, errors.count == 0);
    strings_free(&list);
    if (valid)
        settings_to_words(&settings, &list);
    array_each (error, &errors)
        array_push(&list, string_format("%u: %s", error->remark.line, error->remark.text));
    Buffer text = {0};
    array_each (item, &list)
        buffer_format(&text, "%s%s", text.size ? "|" : "", *item);
    strings_free(&list);
    diagnostics_free(&errors);
    if (kept)
        *kept = settings;
    else
        settings_free(&settings);
    return buffer_take(&text);
}

static void assert_outcome(const char *flags_file, const char *words, const char *expected) {
    char *outcome = outcome_of(flags_file, words, NULL);
    assert_string_equal(outcome, expected);
    free(outcome);
}

TEST(words_come_back_as_they_went_in) {
    const char *words = "-DA=1|-SB= two # words |--set=C=[1, 2]|-UA|-I/lib|--param=rho=0.9|"
                        "--dialect=continuo|--check|--line-markers|-Werror|--exclude=old*|"
                        "--scenario=/a\\*/b*|--companion=*.json|--max-source=7|--max-depth=5";
    assert_outcome("", words, words);
}

TEST(a_flags_file_is_read_as_people_type_it) {
    assert_outcome("\xEF\xBB\xBF# defaults\r\n\r\n  -D N = 3  # three\r-S TAG=\"a # b\"\n"
                   "--dialect continuo\n--exclude 'old/*'\n-Ilib\n--set=X=\"-Dnot\"",
                   "",
                   "-DN = 3|-STAG=\"a # b\"|--set=X=\"-Dnot\"|-I" ROOT "/lib|--dialect=continuo|"
                   "--exclude=" ROOT "/old/*");
}

TEST(the_command_line_prevails) {
    Settings settings;
    char *words = outcome_of("-DA=1\n-Ilib\n--dialect continuo\n-o out/a\n-j3",
                             "-DA=2|-I/mine|--dialect=dynare", &settings);
    assert_string_equal(words, "-DA=1|-DA=2|-I/mine|-I" ROOT "/lib");
    assert_true(settings.bindings.items[0].is_default);
    assert_false(settings.bindings.items[1].is_default);
    assert_string_equal(settings.output, ROOT "/out/a");
    assert_int_equal(settings.jobs, 3);
    settings_free(&settings);
    free(words);
}

TEST(limits_take_units) {
    assert_outcome("", "--max-source=2K|--max-output=1.5MiB|--max-elements=2k|--max-steps=1e10",
                   "--max-source=2048|--max-output=1572864|--max-elements=2000|"
                   "--max-steps=10000000000");
    assert_outcome("--max-depth 0\n--max-depth -1\n--max-depth 9x", "",
                   "1: --max-depth takes a number such as 500, 20M or 1e10, not '0'|"
                   "2: --max-depth takes a number such as 500, 20M or 1e10, not '-1'|"
                   "3: --max-depth takes a number such as 500, 20M or 1e10, not '9x'");
}

TEST(each_wrong_line_is_reported) {
    assert_outcome("--dialetc continuo\n-DA=1 -DB=2\n--check yes\n-I\n-- rm x\n--param rho\n--", "",
                   "1: '--dialetc' is not a flag that modmacro.flags can hold; did you mean "
                   "'--dialect'?|2: one flag a line: '-DB=2' needs a line of its own|"
                   "3: --check takes no argument, not 'yes'|4: -I needs DIR|"
                   "5: '--' is not a flag that modmacro.flags can hold|"
                   "6: --param takes NAME=EXPR, not 'rho'|"
                   "7: '--' is not a flag that modmacro.flags can hold");
}

TEST(the_output_folder_stays_inside_the_root) {
    assert_outcome("-o ../out\n-o /tmp\n-o .", "-o/x",
                   "1: --output takes a folder inside the project, not '../out'|"
                   "2: --output takes a folder inside the project, not '/tmp'|"
                   "3: --output takes a folder inside the project, not '.'|"
                   "0: '-o/x' is not a flag that a build can keep");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(words_come_back_as_they_went_in),
        cmocka_unit_test(a_flags_file_is_read_as_people_type_it),
        cmocka_unit_test(the_command_line_prevails),
        cmocka_unit_test(limits_take_units),
        cmocka_unit_test(each_wrong_line_is_reported),
        cmocka_unit_test(the_output_folder_stays_inside_the_root),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
