// The walk over a project's folders.
#include "daemon/graph/census.h"

#include "base/file.h"
#include "base/path.h"
#include "daemon/files/names.h"
#include "daemon/files/resolve.h"
#include "daemon/outputs/manifest.h"
#include "project/globs.h"

typedef struct {
    Node *folder;
    const char *path;
} Branch;

typedef ARRAY(Branch) Branches;

SourceFile *census_file(Census *census, Node *node) {
    SourceFile *file = map_get(&census->files, SLICE_OVER(node));
    if (!file) {
        file = arena_new(&census->arena, sizeof *file);
        file->node = node;
        node->interest |= INTEREST_SURVEY;
        map_put(&census->files, SLICE_OVER(file->node), file);
    }
    return file;
}

Detail census_detail(const Census *census) {
    return census->question->settings->language.dialect == DIALECT_DYNARE ? DETAIL_DYNARE
                                                                          : DETAIL_CONTINUO;
}

bool census_matches(const Census *census, const Strings *globs, const Listed *listed) {
    char *path = globs->count ? path_join(census->question->root, listed->path) : NULL;
    bool matches = path && globs_match(globs, census->question->root, path);
    free(path);
    return matches;
}

static bool is_output_folder(const Census *census, Node *folder) {
    char *path = node_path_copy(folder);
    bool known = strings_contain(census->question->output_folders, path);
    free(path);
    return known ||
           resolve_kind(census->question->tree, folder, OWN_FOLDER, INTEREST_SURVEY, NODE_FOLDER);
}

static const char *join(Census *census, const char *folder, const char *name) {
    char *path = arena_new(&census->arena, strlen(folder) + strlen(name) + 2);
    stpcpy(stpcpy(stpcpy(path, folder), folder[0] ? "/" : ""), name);
    return path;
}

static void note_unreadable(Census *census, const char *path, int error) {
    char *folder = path_join(census->question->root, path);
    array_push(&census->survey->problems,
               diagnostic_new(SEVERITY_WARNING, folder, 0, "cannot look for scenarios here: %s",
                              file_error(error)));
    strings_add(&census->survey->unsure, path);
    free(folder);
}

static void list_entries(Census *census, Node *folder, Nodes *entries) {
    tree_list(census->question->tree, folder, INTEREST_SURVEY);
    map_each (Node, entry, &folder->children) {
        bool wanted = node_is(entry, NODE_FOLDER) || node_is(entry, NODE_LINK) ||
                      (!node_is(entry, NODE_ABSENT) && name_is_source(entry->name));
        if (wanted && !name_is_litter(entry->name))
            array_push(entries, entry);
    }
    nodes_sort(entries);
}

// Folders behind links go to `linked`, to be walked last, so that a folder that can be reached both
// ways is known by its real name.
static void walk(Census *census, Branch branch, Branches *linked) {
    Node **key = arena_new(&census->arena, sizeof *key);
    *key = branch.folder;
    if (map_get(&census->folders, SLICE_OVER(*key)))
        return;
    map_put(&census->folders, SLICE_OVER(*key), key);
    Nodes entries = {0};
    list_entries(census, branch.folder, &entries);
    if (branch.folder->list_error)
        note_unreadable(census, branch.path, branch.folder->list_error);
    array_each (entry, &entries) {
        const char *path = join(census, branch.path, (*entry)->name);
        bool link = node_is(*entry, NODE_LINK);
        Node *node = link ? resolve_for(census->question->tree, branch.folder, (*entry)->name,
                                        INTEREST_SURVEY)
                                .node
                          : *entry;
        if ((node_is(node, NODE_FILE) || node_is(node, NODE_BARRED)) && name_is_source(path))
            array_push(&census->listed,
                       (Listed){path, branch.folder, census_file(census, node), false});
        if (!node_is(node, NODE_FOLDER) || node_is_within(branch.folder, node) ||
            is_output_folder(census, node))
            continue;
        if (link)
            array_push(linked, (Branch){node, path});
        else
            walk(census, (Branch){node, path}, linked);
    }
    array_free(&entries);
}

static void walk_paths(Census *census, const Strings *paths) {
    Tree *tree = census->question->tree;
    Node *root = resolve_for(tree, tree->top, census->question->root, INTEREST_SURVEY).node;
    Branches linked = {0};
    array_each (path, paths) {
        Resolved found = resolve_for(tree, root, *path, INTEREST_SURVEY);
        if (node_is(found.node, NODE_BARRED))
            note_unreadable(census, *path, found.error);
        else if (!found.error && node_is(found.node, NODE_FOLDER))
            walk(census, (Branch){found.node, *path}, &linked);
        else if (!found.error)
            array_push(&census->listed,
                       (Listed){*path, found.named->parent, census_file(census, found.node), true});
    }
    for (size_t i = 0; i < linked.count; i++)
        walk(census, linked.items[i], &linked);
    array_free(&linked);
}

size_t census_list(Census *census) {
    walk_paths(census, census->question->paths);
    size_t wanted = census->listed.count;
    if (census->folders.count)
        walk_paths(census, census->question->peers);
    return wanted;
}
