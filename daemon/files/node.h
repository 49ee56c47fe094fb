// One path on the disk, and what was last seen there. Nodes form a tree from "/" down.
//
// A path where nothing exists has a node too, since a file that appears there may change a build. A
// node's path never passes through a symbolic link, so all the ways to a file meet at one node.
#pragma once

#include "base/array.h"
#include "base/buffer.h"
#include "base/hash.h"
#include "base/map.h"
#include "base/os/mounts.h"
#include "base/os/watcher.h"
#include "base/stamp.h"

typedef enum {
    NODE_ABSENT,
    NODE_FILE,
    NODE_FOLDER,
    NODE_LINK,
    NODE_SPECIAL,     // a FIFO, socket or device
    NODE_UNREACHABLE, // lstat fails, for a reason other than absence
    NODE_DETACHED,    // a folder above it has become a link
} NodeKind;

// How much is known of a file. Each level includes those before it, up to DETAIL_HASH; the last
// three each add one scan of its text.
typedef enum {
    DETAIL_NAME, // a listing showed it, and only listings keep it up to date
    DETAIL_KIND,
    DETAIL_HASH,
    DETAIL_DYNARE,     // the files that it may include, read as Dynare's dialect
    DETAIL_CONTINUO,   // the same, read as continuo's dialect
    DETAIL_REFERENCES, // the files that it names, as MATLAB code
} Detail;

// Which steps, besides the traces that read a node, must be repeated when it changes. These are
// bits.
typedef enum { INTEREST_DISCOVERY = 1, INTEREST_COMPANIONS = 2 } Interest;

// What was found at a path, at one moment.
typedef struct {
    Stamp stamp;
    Hash hash;     // of a file's bytes, or of a link's text
    Slice text;    // owned: a link's text, or what the scan of a file found; NUL follows it
    int error;     // from looking at it or reading it
    uint16_t kept; // how many bytes of a small source follow that NUL, until it is first parsed
    uint8_t kind, detail;
    bool settled; // the stamp is old enough that any further write will change it
    bool binary;
    bool hard_linked;  // a write through another link will not reach its folder's watch
    bool stays_absent; // nothing can appear here unless the stamp of its folder moves
} FileState;

typedef struct Node Node;
typedef ARRAY(Node *) Nodes;

struct Node {
    Node *parent;
    Map children; // by name
    FileState state;
    struct PathRead *readers; // a list of the questions that traces asked about it
    Watch *watch;
    Hash source_key; // its key in the parse cache
    int list_error;
    uint8_t interest; // the Interest in the node itself
    uint8_t listers;  // the Interest in which entries this folder has
    uint8_t mount;    // the MountTraits of a folder
    bool is_entry;    // the last listing of its folder had this very name
    bool listed;      // every entry of this folder is among its children
    bool watches_writes;
    bool changed, unsaved; // it is in the tree's list of that name
    char name[];
};

// Finds the child, or adds it as absent.
Node *node_child(Node *parent, Slice name) NEVER_NULL;
// The same for each component of a clean path.
Node *node_descend(Node *top, Slice path) NEVER_NULL;
// The same, but NULL when it is not there.
Node *node_find(Node *top, Slice path);
// The absolute path: in place of the buffer's contents, or as a string to be freed.
const char *node_path(const Node *node, Buffer *path);
char *node_path_copy(const Node *node) NEVER_NULL;
// Sorts them by name.
void nodes_sort(Nodes *nodes);
// The same file, with each alias on its path replaced by the name that is listed.
Node *node_as_listed(Node *node) NEVER_NULL;
bool node_is_within(const Node *node, const Node *folder);
bool nodes_any_within(const Nodes *nodes, const Node *folder);

// Where letter case is ignored, a file answers to names that its folder does not list: those that
// an include misspells, and its old one after a rename from Base.mod to base.mod.
static inline bool node_is_alias(const Node *node) {
    const Node *folder = node->parent;
    return folder && (folder->mount & MOUNT_CASELESS) && folder->listed && !node->is_entry;
}

static inline bool node_is(const Node *node, NodeKind kind) {
    return node->state.kind == kind;
}
