// The include graph of many scenarios, folded until a person can take it in. Scenarios that include
// the same files are one node. While that leaves too many nodes, the files of the most crowded
// folders become one node each, and in the end so do the scenarios of each folder.
#pragma once

#include "base/arena.h"
#include "base/map.h"
#include "base/wire.h"

typedef struct GraphFile GraphFile;
typedef struct GraphScenario GraphScenario;

// A zeroed graph is empty.
typedef struct {
    Arena arena;
    Map files_by_path;
    ARRAY(GraphFile *) files;
    ARRAY(GraphScenario *) scenarios;
} IncludeGraph;

typedef struct {
    size_t target; // the index of a node
    size_t takers; // how many of the includer's readers took this include
} GraphEdge;

typedef struct {
    bool is_scenario, is_failing;
    ARRAY(const char *) members; // scenarios' names or files' paths, owned by the graph
    size_t readers;              // scenarios, summed over the members
    ARRAY(GraphEdge) edges;      // by ascending target
} GraphNode;

typedef ARRAY(GraphNode) GraphNodes;

// `entry` is an event of a `list` request with `traces`.
void include_graph_add(IncludeGraph *graph, const json_t *entry);
// Without `folded`, each scenario and each file is a node.
GraphNodes include_graph_nodes(IncludeGraph *graph, bool folded);
void include_graph_free(IncludeGraph *graph);
void graph_nodes_free(GraphNodes *nodes);
