// Globs, the manifest's head, and the places of the daemon's files.
#include <unistd.h>

#include "project/globs.h"
#include "project/places.h"
#include "project/root.h"
#include "tests/unit/unit.h"

static bool matches(const char *folder, const char *glob, const char *path) {
    Strings globs = {0};
    array_push(&globs, glob_anchor(folder, glob));
    bool matched = globs_match(&globs, folder, path);
    strings_free(&globs);
    return matched;
}

// Takes over `text`.
static void assert_text(char *text, const char *expected) {
    assert_string_equal(text, expected);
    free(text);
}

TEST(a_glob_without_a_slash_matches_any_name_below_the_root) {
    assert_true(matches("/p", "*.dyn", "/p/a/b.dyn"));
    assert_true(matches("/p", "old", "/p/a/old/b.mod"));
    assert_false(matches("/p", "old", "/p/a/older.mod"));
    assert_false(matches("/old", "old", "/old/a.mod"));
}

TEST(a_glob_with_a_slash_starts_where_it_was_given) {
    assert_true(matches("/p", "a/*.mod", "/p/a/b.mod"));
    assert_true(matches("/p", "./a/", "/p/a/b/c.mod"));
    assert_false(matches("/p", "a/*.mod", "/p/a/b/c.mod"));
    assert_false(matches("/p", "a/*.mod", "/p/x/a/b.mod"));
    assert_true(matches("/p", "a/**/c.mod", "/p/a/c.mod"));
    assert_true(matches("/p", "**/c.mod", "/p/a/b/c.mod"));
    assert_true(matches("/p [1]*", "a/*", "/p [1]*/a/b.mod"));
    assert_false(matches("/p*", "a/*", "/pq/a/b.mod"));
}

TEST(a_manifest_names_its_root) {
    Buffer manifest = {0};
    manifest_add_head(&manifest, "/out", "/a\tb\\n\nc");
    assert_string_equal(buffer_string(&manifest), "modmacro-manifest 1\nroot ../a\\tb\\\\n\\nc\n");
    Slice rest = buffer_slice(&manifest);
    assert_text(manifest_take_head(&rest, "/moved/out"), "/moved/a\tb\\n\nc");
    assert_int_equal(rest.size, 0);
    assert_null(manifest_take_head(&SLICE("modmacro-manifest 2\nroot ..\n"), "/out"));
    assert_null(manifest_take_head(&SLICE("modmacro-manifest 1\nroot ."), "/out"));
    buffer_free(&manifest);
}

TEST(places_fall_back) {
    setenv("HOME", "/home/me", true);
    setenv("XDG_CACHE_HOME", "relative", true);
    unsetenv("XDG_STATE_HOME");
    assert_text(place_cache(), "/home/me/.cache/modmacro");
    assert_text(place_state(), "/home/me/.local/state/modmacro");
    setenv("XDG_STATE_HOME", "/state", true);
    assert_text(place_state(), "/state/modmacro");

    setenv(SOCKET_VARIABLE, "/chosen", true);
    assert_text(place_socket(), "/chosen");
    unsetenv(SOCKET_VARIABLE);
    setenv("XDG_RUNTIME_DIR", "/no/such/folder", true);
    char *in_tmp = string_format("/tmp/modmacro-%u/socket", geteuid());
    assert_text(place_socket(), in_tmp);
    free(in_tmp);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_glob_without_a_slash_matches_any_name_below_the_root),
        cmocka_unit_test(a_glob_with_a_slash_starts_where_it_was_given),
        cmocka_unit_test(a_manifest_names_its_root),
        cmocka_unit_test(places_fall_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
