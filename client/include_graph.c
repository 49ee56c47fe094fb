#include "client/include_graph.h"

#include "base/path.h"

enum { MOST_NODES = 40 };

typedef struct {
    GraphFile *file;
    size_t takers; // scenarios
} Inclusion;

typedef ARRAY(Inclusion) Inclusions;

struct GraphFile {
    const char *path;
    size_t readers;
    size_t family, family_size, node; // found while folding
    Inclusions includes;
};

struct GraphScenario {
    const char *name;
    bool is_failing, is_point;
    Inclusions includes; // a point includes its model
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
    map_put(&graph->files_by_path, slice_of(file->path), file);
    array_push(&graph->files, file);
    return file;
}

static void includes_add(Inclusions *includes, GraphFile *file) {
    array_each (known, includes)
        if (known->file == file) {
            known->takers++;
            return;
        }
    array_push(includes, (Inclusion){file, 1});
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
    Inclusions **lists = memory_new((json_array_size(reads) + 1) * sizeof *lists);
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

// Numbers keys from 0, in the order in which they first come.
typedef struct {
    Map numbers;
    Arena arena;
} Numbering;

static size_t number_for(Numbering *numbering, Slice key) {
    size_t *number = map_get(&numbering->numbers, key);
    if (!number) {
        number = arena_new(&numbering->arena, sizeof *number);
        *number = numbering->numbers.count;
        map_put(&numbering->numbers, slice_of(arena_string(&numbering->arena, key)), number);
    }
    return *number;
}

static void numbering_free(Numbering *numbering) {
    map_free(&numbering->numbers);
    arena_free(&numbering->arena);
}

typedef struct {
    GraphNodes nodes;
    Numbering keys; // things with one key share a node
} Folding;

static GraphNode *node_join(Folding *folding, Slice key, const char *member) {
    GraphNode *node = &folding->nodes.items[number_for(&folding->keys, key)];
    folding->nodes.count = folding->keys.numbers.count;
    array_push(&node->members, member);
    return node;
}

// Keeps the edges ascending and distinct.
static void edges_add(GraphNode *node, const Inclusions *includes) {
    array_each (inclusion, includes) {
        GraphEdge edge = {inclusion->file->node, inclusion->takers};
        size_t at = node->edges.count;
        while (at > 0 && node->edges.items[at - 1].target > edge.target)
            at--;
        if (at > 0 && node->edges.items[at - 1].target == edge.target) {
            node->edges.items[at - 1].takers += edge.takers;
            continue;
        }
        array_push(&node->edges, edge);
        GraphEdge *place = node->edges.items + at;
        memmove(place + 1, place, (node->edges.count - 1 - at) * sizeof edge);
        *place = edge;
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
        edges_add(&alone, &scenario->includes);
    array_each (edge, &alone.edges)
        buffer_format(&key, " %zu", edge->target);
    buffer_add_char(&key, scenario->is_failing ? '!' : '.');
    GraphNode *node = node_join(folding, buffer_slice(&key), scenario->name);
    node->is_scenario = true;
    node->readers++;
    node->is_failing = scenario->is_failing;
    edges_add(node, &scenario->includes);
    array_free(&alone.edges);
    buffer_free(&key);
}

// A family is the files of one folder that many scenarios read, or those that few do.
static void families_find(IncludeGraph *graph) {
    Numbering families = {0};
    size_t *sizes = memory_new((graph->files.count + 1) * sizeof *sizes);
    array_each (file, &graph->files) {
        char *key = string_format("%d%.*s", 4 * (*file)->readers > graph->scenarios.count,
                                  SLICE_ARGS(folder_of((*file)->path)));
        (*file)->family = number_for(&families, slice_of(key));
        sizes[(*file)->family]++;
        free(key);
    }
    array_each (file, &graph->files)
        (*file)->family_size = sizes[(*file)->family];
    free(sizes);
    numbering_free(&families);
}

// A family of at least `crowd` files shares a node.
static GraphNodes nodes_fold(IncludeGraph *graph, size_t crowd, ScenarioFolding how) {
    size_t most = graph->files.count + graph->scenarios.count + 1;
    Folding folding = {.nodes = {memory_new(most * sizeof(GraphNode)), 0, most}};
    array_each (each, &graph->files) {
        GraphFile *file = *each;
        char *key = file->family_size >= crowd ? string_format("family %zu", file->family)
                                               : string_copy(file->path);
        GraphNode *node = node_join(&folding, slice_of(key), file->path);
        node->readers += file->readers;
        file->node = (size_t)(node - folding.nodes.items);
        free(key);
    }
    array_each (file, &graph->files)
        edges_add(&folding.nodes.items[(*file)->node], &(*file)->includes);
    array_each (scenario, &graph->scenarios)
        scenario_place(&folding, *scenario, how);
    numbering_free(&folding.keys);
    return folding.nodes;
}

GraphNodes include_graph_nodes(IncludeGraph *graph, bool folded) {
    families_find(graph);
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
        array_free(&node->edges);
    }
    array_free(nodes);
}
