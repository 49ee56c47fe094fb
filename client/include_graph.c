#include "client/include_graph.h"

#include "base/path.h"

enum { MOST_NODES = 40 };

typedef ARRAY(GraphFile *) GraphFiles;

struct GraphFile {
    const char *path;
    size_t index, readers;
    GraphFiles includes;
};

struct GraphScenario {
    const char *name;
    bool is_failing, is_point;
    GraphFiles includes; // a point includes its model
};

static Slice folder_of(const char *path) {
    return slice_between(path, path_name(path));
}

static GraphFile *file_for(IncludeGraph *graph, const char *path) {
    GraphFile *file = map_get(&graph->files_by_path, slice_of(path));
    if (file)
        return file;
    file = arena_new(&graph->arena, sizeof *file);
    file->path = arena_string(&graph->arena, slice_of(path));
    file->index = graph->files.count;
    map_put(&graph->files_by_path, slice_of(file->path), file);
    array_push(&graph->files, file);
    return file;
}

static void includes_add(GraphFiles *includes, GraphFile *file) {
    array_each (known, includes)
        if (*known == file)
            return;
    array_push(includes, file);
}

void include_graph_add(IncludeGraph *graph, const json_t *entry) {
    GraphScenario *scenario = arena_new(&graph->arena, sizeof *scenario);
    char *text = wire_get_string(entry, "name");
    *scenario = (GraphScenario){arena_string(&graph->arena, slice_of(text ? text : "")),
                                wire_get_bool(entry, "failing"),
                                json_object_get(entry, "sweep"),
                                {0}};
    array_push(&graph->scenarios, scenario);

    const json_t *reads = json_object_get(entry, "reads"), *read;
    // For each read, where the files that it included go.
    GraphFiles **lists = memory_new((json_array_size(reads) + 1) * sizeof *lists);
    size_t index;
    json_array_foreach (reads, index, read) {
        const json_t *from = json_object_get(read, "from");
        size_t includer = from ? (size_t)json_integer_value(from) : index;
        string_replace(&text, wire_get_string(read, "path"));
        if (!text || !string_equal(json_string_value(json_object_get(read, "kind")), "file"))
            continue;
        lists[index] = &scenario->includes;
        if (!from && !scenario->is_point)
            continue;
        GraphFile *file = file_for(graph, text);
        file->readers++;
        includes_add(includer < index && lists[includer] ? lists[includer] : &scenario->includes,
                     file);
        lists[index] = &file->includes;
    }
    free(lists);
    free(text);
}

void include_graph_free(IncludeGraph *graph) {
    array_each (file, &graph->files)
        array_free(&(*file)->includes);
    array_each (scenario, &graph->scenarios)
        array_free(&(*scenario)->includes);
    array_free(&graph->files);
    array_free(&graph->scenarios);
    map_free(&graph->files_by_path);
    arena_free(&graph->arena);
}

typedef enum { SCENARIOS_APART, SCENARIOS_BY_INCLUDES, SCENARIOS_BY_FOLDER } ScenarioFolding;

typedef struct {
    GraphNodes nodes;
    Map index_by_key; // of things that share a node
    Arena arena;
    size_t *file_nodes; // by the file's index
} Folding;

static size_t node_for(Folding *folding, Slice key) {
    size_t *index = map_get(&folding->index_by_key, key);
    if (!index) {
        index = arena_new(&folding->arena, sizeof *index);
        *index = folding->nodes.count;
        array_push(&folding->nodes, (GraphNode){0});
        map_put(&folding->index_by_key, (Slice){arena_string(&folding->arena, key), key.size},
                index);
    }
    return *index;
}

// Keeps the edges ascending and distinct.
static void edges_add(const Folding *folding, GraphNode *node, const GraphFiles *includes) {
    array_each (file, includes) {
        size_t target = folding->file_nodes[(*file)->index], at = node->includes.count;
        while (at > 0 && node->includes.items[at - 1] > target)
            at--;
        if (at > 0 && node->includes.items[at - 1] == target)
            continue;
        array_push(&node->includes, target);
        size_t *place = node->includes.items + at;
        memmove(place + 1, place, (node->includes.count - 1 - at) * sizeof target);
        *place = target;
    }
}

static void scenario_place(Folding *folding, const GraphScenario *scenario, ScenarioFolding how) {
    Buffer key = {0};
    if (how == SCENARIOS_APART)
        buffer_format(&key, "%zu", folding->nodes.count);
    else if (how == SCENARIOS_BY_FOLDER || scenario->is_point)
        buffer_format(&key, "in %.*s", SLICE_ARGS(folder_of(scenario->name)));
    GraphNode alone = {0};
    if (how == SCENARIOS_BY_INCLUDES)
        edges_add(folding, &alone, &scenario->includes);
    array_each (target, &alone.includes)
        buffer_format(&key, " %zu", *target);
    buffer_add_char(&key, scenario->is_failing ? '!' : '.');
    size_t index = node_for(folding, buffer_slice(&key));
    GraphNode *node = &folding->nodes.items[index];
    node->is_scenario = true;
    node->is_failing = scenario->is_failing;
    array_push(&node->members, scenario->name);
    edges_add(folding, node, &scenario->includes);
    array_free(&alone.includes);
    buffer_free(&key);
}

// A family is the files of one folder that many scenarios read, or those that few do.
static size_t family_of(Folding *families, const IncludeGraph *graph, const GraphFile *file) {
    char *key = string_format("%d%.*s", 4 * file->readers > graph->scenarios.count,
                              SLICE_ARGS(folder_of(file->path)));
    size_t family = node_for(families, slice_of(key));
    free(key);
    return family;
}

static GraphNodes folding_finish(Folding *folding) {
    free(folding->file_nodes);
    map_free(&folding->index_by_key);
    arena_free(&folding->arena);
    return folding->nodes;
}

// A family of at least `crowd` files shares a node.
static void files_place(Folding *folding, const IncludeGraph *graph, size_t crowd) {
    Folding families = {0};
    array_each (file, &graph->files) {
        size_t family = folding->file_nodes[(*file)->index] = family_of(&families, graph, *file);
        array_push(&families.nodes.items[family].members, (*file)->path);
    }
    array_each (file, &graph->files) {
        size_t *node = &folding->file_nodes[(*file)->index];
        const GraphNode *family = &families.nodes.items[*node];
        const char *key = family->members.count >= crowd ? family->members.items[0] : (*file)->path;
        *node = node_for(folding, slice_of(key));
        array_push(&folding->nodes.items[*node].members, (*file)->path);
    }
    GraphNodes unused = folding_finish(&families);
    graph_nodes_free(&unused);
}

static GraphNodes nodes_fold(const IncludeGraph *graph, size_t crowd, ScenarioFolding how) {
    Folding folding = {.file_nodes = memory_new((graph->files.count + 1) * sizeof(size_t))};
    files_place(&folding, graph, crowd);
    array_each (file, &graph->files)
        edges_add(&folding, &folding.nodes.items[folding.file_nodes[(*file)->index]],
                  &(*file)->includes);
    array_each (scenario, &graph->scenarios)
        scenario_place(&folding, *scenario, how);
    return folding_finish(&folding);
}

GraphNodes include_graph_nodes(const IncludeGraph *graph, bool folded) {
    GraphNodes nodes =
        nodes_fold(graph, SIZE_MAX, folded ? SCENARIOS_BY_INCLUDES : SCENARIOS_APART);
    for (size_t crowd = graph->files.count + 1; folded && nodes.count > MOST_NODES && crowd > 1;
         crowd /= 2) {
        graph_nodes_free(&nodes);
        nodes = nodes_fold(graph, crowd, SCENARIOS_BY_INCLUDES);
        if (nodes.count > MOST_NODES && crowd <= MOST_NODES / 2) {
            graph_nodes_free(&nodes);
            nodes = nodes_fold(graph, crowd, SCENARIOS_BY_FOLDER);
        }
    }
    return nodes;
}

void graph_nodes_free(GraphNodes *nodes) {
    array_each (node, nodes) {
        array_free(&node->members);
        array_free(&node->includes);
    }
    array_free(nodes);
}
