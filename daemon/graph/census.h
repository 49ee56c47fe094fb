// The survey's working state: the source files that it has met, and who mentions whom.
#pragma once

#include "base/arena.h"
#include "daemon/graph/survey.h"

typedef struct SourceFile SourceFile;

typedef struct Edge {
    SourceFile *to;
    struct Edge *next;
} Edge;

struct SourceFile {
    Node *node;
    Edge *mentions;
    SourceFile *mentioned_by;
    bool swept;   // that is by a @#scenario
    bool reached; // from a file that nothing mentions
    bool in_circle;
    unsigned visit;   // the last walk that passed here
    SourceFile *from; // where that walk came from
};

// A source file as a folder listed it. Through links, several may be one SourceFile.
typedef struct {
    const char *path; // from the root
    Node *folder;
    SourceFile *file;
    bool named; // it is one of the paths
} Listed;

typedef struct {
    const Question *question;
    Survey *survey;
    Arena arena;
    Map files;   // by node
    Map folders; // the nodes that have been walked
    ARRAY(Listed) listed;
    unsigned visit;
} Census;

SourceFile *census_file(Census *census, Node *node);
Detail census_detail(const Census *census);

bool census_matches(const Census *census, const Strings *globs, const Listed *listed);

// Lists the source files under the question's paths, then those under its peers. Returns how many
// came first.
size_t census_list(Census *census);
// Finds what each file mentions, as the expander would look for it.
void census_link(Census *census);
// Finds the model files that are mentioned only by one another.
void census_find_circles(Census *census, size_t wanted);
