// Fills the tree from the disk, and works out who must hear of each difference that it finds.
#include "daemon/files/tree.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>

#include "base/parallel.h"
#include "daemon/files/state.h"
#include "project/file_kinds.h"
#include "project/root.h"

void tree_mark_unsaved(Tree *tree, Node *node) {
    if (!node->unsaved && node->state.detail >= DETAIL_HASH) {
        node->unsaved = true;
        array_push(&tree->unsaved, node);
    }
}

static void mark_changed(Tree *tree, Node *node) {
    if (!node->changed && (node->readers || node->state.detail > DETAIL_NAME)) {
        node->changed = true;
        array_push(&tree->changed, node);
    }
}

// A trace that asked for the spellings of a name reads the node of that name in lower case.
static void mark_spellings_changed(Tree *tree, const Node *entry) {
    char *lower = string_lower(entry->name);
    Node *subject = map_get(&entry->parent->children, slice_of(lower));
    if (subject)
        mark_changed(tree, subject);
    free(lower);
}

// An entry of a listed folder came, went or changed its kind. Discovery is slow, so it is repeated
// only for sources, folders and links, and never for the temporary files of editors.
static void note_entry(Tree *tree, const Node *entry, NodeKind old) {
    mark_spellings_changed(tree, entry);
    tree->garbage++;
    if (file_may_mark_root(entry->name))
        tree->changed_interests |= entry->parent->listers;
    if (file_is_ignored(entry->name))
        return;
    bool leads_on = old == NODE_FOLDER || old == NODE_LINK || node_is(entry, NODE_FOLDER) ||
                    node_is(entry, NODE_LINK);
    unsigned concerned = leads_on || file_is(entry->name, FILE_SOURCE) ? INTEREST_DISCOVERY : 0;
    tree->changed_interests |= entry->parent->listers & (concerned | INTEREST_COMPANIONS);
}

static void note_fault(Tree *tree, const Node *node, int error) {
    if (error_is_transient(error)) {
        tree->fault = error;
        string_replace(&tree->fault_path, node_path_copy(node));
    }
}

static void note_differences(Tree *tree, Node *node, const FileState *old) {
    const FileState *now = &node->state;
    bool same_detail = old->detail == now->detail;
    bool reshaped = old->kind != now->kind || (same_detail && old->error != now->error);
    bool edited = !hash_is_none(old->hash) && !hash_equal(old->hash, now->hash);
    if (old->kind != now->kind && node->parent->listed)
        note_entry(tree, node, old->kind);
    if (old->detail == DETAIL_NAME || (!reshaped && !edited))
        return;
    mark_changed(tree, node);
    parse_cache_forget(tree->parse_cache, node->source_key);
    // Discovery reads only what the scan of a file found, so most edits do not concern it.
    bool same_scan = !reshaped &&
                     (now->detail == DETAIL_DYNARE || now->detail == DETAIL_CONTINUO) &&
                     old->binary == now->binary && slice_equal(old->text, now->text);
    tree->changed_interests |= node->interest & (same_scan ? INTEREST_COMPANIONS : ~0U);
}

// The system is asked only where the device changes, which is at the top of a mount.
void tree_find_mount(Node *folder) {
    const Node *parent = folder->parent;
    if (!node_is(folder, NODE_FOLDER) || folder->state.detail == DETAIL_NAME) {
        folder->mount = 0;
    } else if (parent && parent->state.stamp.device == folder->state.stamp.device) {
        folder->mount = parent->mount;
    } else {
        char *path = node_path_copy(folder);
        folder->mount = os_mount_traits(path);
        tree_revalidate(folder, AT_FDCWD, path);
        free(path);
    }
}

void tree_revalidate(const Node *node, int at, const char *path) {
    if ((node->mount | (node->parent ? node->parent->mount : 0)) & MOUNT_CACHED)
        os_revalidate(at, path);
}

void tree_accept(Tree *tree, Node *node, FileState fresh) {
    FileState old = node->state;
    node->state = fresh;
    if (old.kind != fresh.kind || old.stamp.device != fresh.stamp.device)
        tree_find_mount(node);
    if (!stamp_equal(old.stamp, fresh.stamp))
        map_each (Node, child, &node->children)
            child->state.stays_absent = false;
    if (node->parent)
        note_differences(tree, node, &old);
    if (old.detail != fresh.detail || old.settled != fresh.settled ||
        !stamp_equal(old.stamp, fresh.stamp) || !hash_equal(old.hash, fresh.hash))
        tree_mark_unsaved(tree, node);
    if (old.kind != fresh.kind || !stamp_same_file(old.stamp, fresh.stamp))
        tree_unwatch(tree, node);
    if (fresh.hard_linked) // a write through another link does not reach this folder's watch
        tree_watch(tree, node, true, false);
    note_fault(tree, node, fresh.error);
    state_free(&old);
}

FileState tree_state_from_parent(const Node *node) {
    const FileState *parent = &node->parent->state;
    if (parent->kind == NODE_UNREACHABLE)
        return (FileState){
            .kind = NODE_UNREACHABLE, .detail = node->state.detail, .error = parent->error};
    bool detached = parent->kind == NODE_LINK || parent->kind == NODE_DETACHED;
    return (FileState){.kind = detached ? NODE_DETACHED : NODE_ABSENT,
                       .detail = node->state.detail};
}

static bool is_known(const Node *node, Detail detail) {
    return detail <= DETAIL_HASH ? node->state.detail >= detail : node->state.detail == detail;
}

// Looks at the node's folder and watches it. If there is no such folder, that alone gives the node
// its state, and this returns false.
static bool prepare_look(Tree *tree, Node *node, Detail detail) {
    tree_look(tree, node->parent, DETAIL_KIND);
    if (node_is(node->parent, NODE_FOLDER)) {
        tree_watch(tree, node->parent, detail >= DETAIL_HASH, false);
        return true;
    }
    FileState state = tree_state_from_parent(node);
    state.detail = detail;
    tree_accept(tree, node, state);
    return false;
}

static FileState look_at(const Node *node, Detail detail, bool will_parse) {
    char *path = node_path_copy(node);
    tree_revalidate(node, AT_FDCWD, path);
    FileState state = (will_parse ? state_take_for_parsing : state_take)(AT_FDCWD, path, detail);
    free(path);
    return state;
}

void tree_look(Tree *tree, Node *node, Detail detail) {
    if (node->parent && !is_known(node, detail) && prepare_look(tree, node, detail))
        tree_accept(tree, node, look_at(node, detail, false));
}

typedef struct {
    Tree *tree;
    Nodes nodes;
    Detail detail;
} Looks;

static void look_step(void *context, size_t index, unsigned worker) {
    (void)worker;
    Looks *looks = context;
    bool will_parse = looks->detail == DETAIL_DYNARE || looks->detail == DETAIL_CONTINUO;
    FileState state = look_at(looks->nodes.items[index], looks->detail, will_parse);
    mutex_lock_briefly(&looks->tree->lock);
    tree_accept(looks->tree, looks->nodes.items[index], state);
    pthread_mutex_unlock(&looks->tree->lock);
}

void tree_look_all(Tree *tree, const Nodes *nodes, Detail detail, unsigned threads) {
    Looks looks = {.tree = tree, .detail = detail};
    array_each (node, nodes)
        if (!is_known(*node, detail) && prepare_look(tree, *node, detail))
            array_push(&looks.nodes, *node);
    parallel_for(looks.nodes.count, threads, look_step, &looks);
    array_free(&looks.nodes);
}

static void set_listed_kind(Tree *tree, Node *entry, NodeKind kind) {
    if (entry->state.detail == DETAIL_NAME && !node_is(entry, kind))
        tree_accept(tree, entry, (FileState){.kind = kind});
}

// A file that has been looked at says by its own state whether it is there, unless it is an alias.
static void set_is_entry(Tree *tree, Node *child, bool is_entry) {
    if (!is_entry)
        set_listed_kind(tree, child, NODE_ABSENT);
    if (is_entry != child->is_entry && child->state.detail > DETAIL_NAME && child->parent->listed)
        note_entry(tree, child, child->state.kind);
    child->is_entry = is_entry;
}

static int compare_addresses(const void *a, const void *b) {
    uintptr_t left = *(const uintptr_t *)a, right = *(const uintptr_t *)b;
    return (left > right) - (left < right);
}

static int read_entries(Tree *tree, Node *folder, Nodes *present) {
    char *path = node_path_copy(folder);
    DIR *listing = opendir(path);
    int error = listing ? 0 : errno;
    free(path);
    for (struct dirent *entry; listing && (entry = readdir(listing));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        Node *child = node_child(folder, slice_of(entry->d_name));
        array_push(present, child);
        if (entry->d_type == DT_UNKNOWN)
            tree_revalidate(child, dirfd(listing), entry->d_name);
        set_listed_kind(tree, child,
                        entry->d_type == DT_UNKNOWN ? kind_at(dirfd(listing), entry->d_name)
                                                    : kind_of_mode(DTTOIF(entry->d_type)));
    }
    if (listing)
        closedir(listing);
    return error;
}

void tree_relist(Tree *tree, Node *folder) {
    Nodes present = {0};
    int error = node_is(folder, NODE_FOLDER) ? read_entries(tree, folder, &present) : 0;
    array_sort(&present, compare_addresses);
    bool is_caseless = folder->mount & MOUNT_CASELESS;
    map_each (Node, child, &folder->children)
        if (is_caseless || child->state.detail == DETAIL_NAME)
            set_is_entry(tree, child,
                         present.count && bsearch(&child, present.items, present.count,
                                                  sizeof child, compare_addresses));
    array_free(&present);
    if (error != folder->list_error)
        tree->changed_interests |= folder->listers;
    folder->list_error = error;
    folder->state.settled &= !error;
    note_fault(tree, folder, error);
}

void tree_list(Tree *tree, Node *folder, Interest interest) {
    folder->listers |= interest;
    if (folder->listed)
        return;
    tree_look(tree, folder, DETAIL_KIND);
    if (node_is(folder, NODE_FOLDER))
        tree_watch(tree, folder, true, false);
    tree_relist(tree, folder);
    folder->listed = true;
}

bool tree_has_alias(Tree *tree, const Node *root, Node *node, Interest interest) {
    bool found = false;
    for (; node != root && node_is_within(node, root); node = node->parent) {
        if (node->parent->mount & MOUNT_CASELESS)
            tree_list(tree, node->parent, interest);
        found |= node_is_alias(node);
    }
    return found;
}
