// Folders are visited in order from the top, since what a path is depends on the folders above it.
// The files, which are nearly all of the work, are then shared among threads, in runs from one
// folder. A path that is absent needs no look while the stamp of its folder vouches for that.
#include "daemon/files/refresh.h"

#include "base/file.h"
#include "base/os/files.h"
#include "base/parallel.h"
#include "base/path.h"
#include "daemon/files/state.h"
#include "project/file_kinds.h"
#include "project/root.h"

enum { FILES_PER_STEP = 256 };

typedef struct {
    Tree *tree;
    Refresh how;
    Nodes leaves; // the files, with those of one folder next to each other
} Tour;

static bool renew(Tree *tree, Node *node, int at, const char *path, bool distrust) {
    FileState fresh;
    tree_revalidate(node, at, path);
    if (!state_renew(&node->state, at, path, distrust, &fresh))
        return false;
    pthread_mutex_lock(&tree->lock);
    tree_accept(tree, node, fresh);
    pthread_mutex_unlock(&tree->lock);
    return true;
}

static bool renew_by_path(Tree *tree, Node *node, bool distrust) {
    if (node->parent && !node_is(node->parent, NODE_FOLDER)) {
        tree_accept(tree, node, tree_state_from_parent(node));
        return true;
    }
    char *path = node_path_copy(node);
    bool renewed = renew(tree, node, AT_FDCWD, path, distrust);
    free(path);
    return renewed;
}

static bool is_branch(const Node *node) {
    return node->children.count || node->listed;
}

static bool needs_look(const Tour *tour, const Node *leaf) {
    return leaf->state.detail > DETAIL_NAME && (!leaf->state.stays_absent || tour->how.distrust);
}

static void visit(Tour *tour, Node *node);

static void visit_children(Tour *tour, Node *folder) {
    bool real = node_is(folder, NODE_FOLDER), writes = folder->listed;
    Nodes branches = {0};
    map_each (Node, child, &folder->children) {
        writes |= child->state.detail >= DETAIL_HASH;
        if (!is_branch(child) && !needs_look(tour, child))
            continue;
        if (real && !is_branch(child))
            array_push(&tour->leaves, child);
        else
            array_push(&branches, child);
    }
    if (real)
        tree_watch(tour->tree, folder, writes, false);
    array_each (branch, &branches)
        visit(tour, *branch);
    array_free(&branches);
}

static void visit(Tour *tour, Node *node) {
    bool was_watched = node->watch;
    if (node->state.detail == DETAIL_NAME)
        tree_look(tour->tree, node, DETAIL_KIND);
    bool renewed = renew_by_path(tour->tree, node, tour->how.distrust);
    if (!is_branch(node))
        return;
    tree_find_mount(node);
    if (node_is(node, NODE_FOLDER))
        tree_watch(tour->tree, node, node->listed, tour->how.rewatch);
    bool newly_watched = tour->how.rewatch || was_watched != (node->watch != NULL);
    if (node->listed && (renewed || newly_watched || (node->mount & MOUNT_CASELESS)))
        tree_relist(tour->tree, node);
    visit_children(tour, node);
}

static void renew_leaf(Tour *tour, Node *leaf, int at) {
    if (at >= 0)
        renew(tour->tree, leaf, at, leaf->name, tour->how.distrust);
    else
        renew_by_path(tour->tree, leaf, tour->how.distrust);
    if (leaf->state.hard_linked) {
        pthread_mutex_lock(&tour->tree->lock);
        tree_watch(tour->tree, leaf, true, tour->how.rewatch);
        pthread_mutex_unlock(&tour->tree->lock);
    }
}

// Whether a new entry in the folder that is open as `at` would move the stamp that the tree has.
// The descriptor is asked, since the path may have led elsewhere for a moment. Folders such as
// those of /proc, whose entries come and go without a trace, have no size.
static bool stamp_vouches(const Node *folder, int at) {
    const FileState *state = &folder->state;
    struct stat status;
    return !folder->mount && state->settled && state->stamp.size && fstat(at, &status) == 0 &&
           stamp_equal(state->stamp, stamp_of(&status));
}

// The leaves from `first` up to `end` have one folder.
static void renew_run(Tour *tour, Node **first, Node **end) {
    const Node *folder = (*first)->parent;
    char *path = node_path_copy(folder);
    int at = os_open_handle(AT_FDCWD, path, O_DIRECTORY);
    bool any_absent = false;
    for (Node **leaf = first; leaf < end; leaf++) {
        renew_leaf(tour, *leaf, at);
        any_absent |= node_is(*leaf, NODE_ABSENT);
    }
    if (any_absent && at >= 0 && stamp_vouches(folder, at))
        for (Node **leaf = first; leaf < end; leaf++)
            (*leaf)->state.stays_absent = node_is(*leaf, NODE_ABSENT);
    file_close(&at);
    free(path);
}

static void renew_leaves(void *context, size_t step, unsigned worker) {
    (void)worker;
    Tour *tour = context;
    size_t i = step * FILES_PER_STEP, end = i + FILES_PER_STEP;
    end = end < tour->leaves.count ? end : tour->leaves.count;
    Node **leaves = tour->leaves.items;
    for (size_t first = i; first < end; first = i) {
        while (i < end && leaves[i]->parent == leaves[first]->parent)
            i++;
        renew_run(tour, leaves + first, leaves + i);
    }
}

static void refresh_from(Tree *tree, Node *node, Refresh how) {
    Tour tour = {.tree = tree, .how = how};
    visit(&tour, node);
    size_t steps = (tour.leaves.count + FILES_PER_STEP - 1) / FILES_PER_STEP;
    parallel_for(steps, how.threads, renew_leaves, &tour);
    array_free(&tour.leaves);
}

void refresh_all(Tree *tree, Refresh how) {
    tree->watch_error = 0;
    tree->mounts = 0;
    refresh_from(tree, tree->top, how);
}

static Node *find_folder_of(const Tree *tree, const char *path) {
    return node_find(tree->top, slice_between(path, path_name(path)));
}

Relevance refresh_relevance(const Tree *tree, const char *path) {
    const Node *node = node_find(tree->top, slice_of(path)), *folder = find_folder_of(tree, path);
    if (node && node->state.detail > DETAIL_NAME)
        return RELEVANCE_BUILD;
    if (!folder || !folder->listed)
        return RELEVANCE_NONE;
    const char *name = path_name(path);
    bool wanted = !file_is_ignored(name) && file_is(name, FILE_SOURCE | FILE_COMPANION);
    return wanted || file_may_mark_root(name) ? RELEVANCE_BUILD : RELEVANCE_LISTING;
}

void refresh_path(Tree *tree, const char *path, unsigned threads) {
    Node *node = node_find(tree->top, slice_of(path)), *folder = find_folder_of(tree, path);
    if (node && node->state.detail > DETAIL_NAME) {
        refresh_from(tree, node, (Refresh){threads, .distrust = !is_branch(node), .rewatch = true});
    } else if (folder && folder->listed) {
        NodeKind kind = kind_at(AT_FDCWD, path);
        if (node || kind != NODE_ABSENT)
            tree_accept(tree, node_child(folder, slice_of(path_name(path))),
                        (FileState){.kind = kind});
    }
}

void refresh_node(Tree *tree, Node *node) {
    FileState old = node->state, fresh;
    old.settled = true;
    char *path = node_path_copy(node);
    if (!is_branch(node) && old.kind != NODE_DETACHED &&
        state_renew(&old, AT_FDCWD, path, false, &fresh))
        tree_accept(tree, node, fresh);
    free(path);
}
