// The runner of an earlier release may meet this library. If a test here fails, give TRACE_VARIABLE
// a new name, and only then put the new figures here.

#include "runner/tracer/question.h"

#include "tests/unit/unit.h"

#define PAST_ADDRESS(field) (offsetof(TracePage, field) - offsetof(TracePage, address))

TEST(the_questions_are_as_released) {
    assert_string_equal(TRACE_VARIABLE, "MODMACRO_TRACE");
    const Question questions[] = {ASK_LOOK,        ASK_VISIT,      ASK_READ,     ASK_LOAD,
                                  ASK_LIST,        ASK_WALK,       ASK_UPDATE,   ASK_APPEND,
                                  ASK_REPLACE,     ASK_CREATE,     ASK_MADE,     ASK_REMOVE,
                                  ASK_RENAME,      ASK_RENAME_NEW, ASK_EXCHANGE, ASK_START,
                                  ASK_NOT_STARTED, ASK_JOIN,       ASK_ENTER};
    for (size_t i = 0; i < sizeof questions / sizeof *questions; i++)
        assert_int_equal(questions[i], i);
}

TEST(the_page_is_as_released) {
    size_t mutex = _Alignof(pthread_mutex_t), looks_end = PAST_ADDRESS(looks) + 262144;
    assert_int_equal(offsetof(TracePage, has_lost_call), 0);
    assert_int_equal(offsetof(TracePage, runner_life), mutex);
    assert_int_equal(offsetof(TracePage, address), mutex + sizeof(pthread_mutex_t));
    assert_int_equal(PAST_ADDRESS(library), 64);
    assert_int_equal(PAST_ADDRESS(scope), 4160);
    assert_int_equal((PAST_ADDRESS(looks) - 20544) / sizeof(uint64_t), 0); // but for padding
    assert_int_equal(PAST_ADDRESS(has_made_link), looks_end);
    assert_int_equal(PAST_ADDRESS(notes_every_read), looks_end + 1);
    assert_int_equal(PAST_ADDRESS(notes_checks), looks_end + 2);
    assert_int_equal(PAST_ADDRESS(notes), looks_end + 2 * sizeof(size_t));
    assert_int_equal(sizeof((TracePage *)0)->notes, 4194304);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_questions_are_as_released),
        cmocka_unit_test(the_page_is_as_released),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
