// When a folder's stamp may stand in for a look at an absent path. The tests edit what the tree
// remembers of the folder, so they wait for no stamp to settle, and can put two changes in one
// tick.
#include "daemon/files/refresh.h"

#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "base/path.h"
#include "daemon/files/resolve.h"
#include "tests/unit/unit.h"

typedef struct {
    char *top, *above, *away, *folder_path, *path;
    Tree tree;
    Node *folder, *absent;
} Scene;

static void refresh(Scene *scene) {
    refresh_all(&scene->tree, (Refresh){.threads = 1});
}

// A refresh during which the folder counts as old. Its time is moved, so that the next change
// differs from it however soon it comes.
static void refresh_aged(Scene *scene) {
    assert_int_equal(utimensat(AT_FDCWD, scene->folder_path, (struct timespec[2]){0}, 0), 0);
    refresh(scene);
    scene->folder->state.settled = true;
    refresh(scene);
}

static void create(const Scene *scene) {
    assert_int_equal(file_append(scene->path, SLICE("x")), 0);
}

static void create_in_the_same_tick(Scene *scene) {
    create(scene);
    scene->folder->state.stamp = stamp_at(scene->folder_path);
}

static int scene_start(void **state) {
    Scene *scene = *state = memory_new(sizeof *scene);
    char pattern[] = "/tmp/modmacro-XXXXXX";
    scene->top = realpath(mkdtemp(pattern), NULL);
    scene->above = path_join(scene->top, "above");
    scene->away = path_join(scene->top, "away");
    scene->folder_path = path_join(scene->above, "folder");
    scene->path = path_join(scene->folder_path, "a.m");
    char *model = path_join(scene->folder_path, "a.mod");
    int error = file_make_folders(scene->folder_path, 0700) || file_append(model, SLICE("x"));
    free(model);
    tree_init(&scene->tree, parse_cache_new(0), (Subscriber){0});
    scene->absent = resolve_for(&scene->tree, scene->tree.top, scene->path, 0).node;
    scene->folder = scene->absent->parent;
    return error;
}

static int scene_end(void **state) {
    Scene *scene = *state;
    ParseCache *parse_cache = scene->tree.parse_cache;
    tree_free(&scene->tree);
    parse_cache_free(parse_cache);
    int error = file_remove_tree(AT_FDCWD, scene->top);
    char *paths[] = {scene->top, scene->above, scene->away, scene->folder_path, scene->path};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        free(paths[i]);
    free(scene);
    return error;
}

static void an_old_stamp_spares_the_look_unless_it_is_distrusted(void **state) {
    Scene *scene = *state;
    if (scene->folder->mount)
        skip();
    refresh_aged(scene);
    create_in_the_same_tick(scene);
    refresh(scene);
    assert_true(node_is(scene->absent, NODE_ABSENT));
    refresh_all(&scene->tree, (Refresh){.threads = 1, .distrust = true});
    assert_true(node_is(scene->absent, NODE_FILE));
}

static void a_file_that_appears_in_an_old_folder_is_found(void **state) {
    Scene *scene = *state;
    refresh_aged(scene);
    create(scene);
    refresh(scene);
    assert_true(node_is(scene->absent, NODE_FILE));
}

static void a_young_stamp_is_not_believed(void **state) {
    Scene *scene = *state;
    refresh(scene);
    if (scene->folder->state.settled)
        skip();
    create_in_the_same_tick(scene);
    refresh(scene);
    assert_true(node_is(scene->absent, NODE_FILE));
}

static void a_stamp_that_was_taken_outside_a_refresh_is_not_believed(void **state) {
    Scene *scene = *state;
    refresh_aged(scene);
    create(scene);
    tree_look(&scene->tree, scene->folder, DETAIL_HASH);
    scene->folder->state.settled = true;
    refresh(scene);
    assert_true(node_is(scene->absent, NODE_FILE));
}

// Moving a folder changes the stamp of none below it.
static void a_file_that_was_missed_while_a_folder_above_was_away_is_found(void **state) {
    Scene *scene = *state;
    create(scene);
    refresh_aged(scene);
    assert_int_equal(rename(scene->above, scene->away), 0);
    refresh_node(&scene->tree, scene->absent);
    assert_true(node_is(scene->absent, NODE_ABSENT));
    assert_int_equal(rename(scene->away, scene->above), 0);
    refresh(scene);
    assert_true(node_is(scene->absent, NODE_FILE));
}

static void a_folder_without_a_size_is_not_believed(void **state) {
    Scene *scene = *state;
    char *path = string_format("/proc/%d/task/0", getpid());
    Node *absent = resolve_for(&scene->tree, scene->tree.top, path, 0).node;
    absent->parent->state.settled = true;
    refresh(scene);
    assert_true(node_is(absent, NODE_ABSENT) && node_is(absent->parent, NODE_FOLDER));
    assert_false(absent->state.stays_absent);
    free(path);
}

#define SCENE_TEST(name) cmocka_unit_test_setup_teardown(name, scene_start, scene_end)

int main(void) {
    const struct CMUnitTest tests[] = {
        SCENE_TEST(an_old_stamp_spares_the_look_unless_it_is_distrusted),
        SCENE_TEST(a_file_that_appears_in_an_old_folder_is_found),
        SCENE_TEST(a_young_stamp_is_not_believed),
        SCENE_TEST(a_stamp_that_was_taken_outside_a_refresh_is_not_believed),
        SCENE_TEST(a_file_that_was_missed_while_a_folder_above_was_away_is_found),
        SCENE_TEST(a_folder_without_a_size_is_not_believed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
