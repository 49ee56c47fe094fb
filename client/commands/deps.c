// modmacro deps: a scenario's trace, as its include tree and then a list for each other kind.
#include "client/builtin_name.h"
#include "client/command.h"
#include "client/request.h"

static const struct {
    const char *kind, *heading;
} OTHER_READS[] = {
    {"absent", "Tried and found absent:"},
    {"present", "Found, but not read:"},
    {"link", "Symbolic links followed:"},
    {"listing", "Folders listed:"},
};

// The files form a tree: each read has the index of its includer, which came before it.
typedef struct {
    size_t first_child, next_sibling; // 0 for none; the index of a read plus one otherwise
} Branch;

static bool read_is(const json_t *read, const char *kind) {
    return string_equal(json_string_value(json_object_get(read, "kind")), kind);
}

// Branch 0 stands above the files that nothing included.
static Branch *tree_new(const json_t *reads) {
    Branch *tree = memory_new((json_array_size(reads) + 1) * sizeof *tree);
    for (size_t at = json_array_size(reads); at > 0; at--) {
        const json_t *read = json_array_get(reads, at - 1), *from = json_object_get(read, "from");
        size_t parent = from ? (size_t)json_integer_value(from) + 1 : 0;
        if (!read_is(read, "file"))
            continue;
        Branch *above = &tree[parent < at ? parent : 0];
        tree[at].next_sibling = above->first_child;
        above->first_child = at;
    }
    return tree;
}

static void children_show(Console *console, const json_t *reads, const Branch *tree, size_t parent,
                          Buffer *indent) {
    for (size_t at = tree[parent].first_child; at; at = tree[at].next_sibling) {
        const json_t *read = json_array_get(reads, at - 1);
        bool is_last = !tree[at].next_sibling;
        if (parent)
            stream_put(&console->out, STYLE_DIM, "%s%s", buffer_string(indent),
                       is_last ? "└─ " : "├─ ");
        stream_put(&console->out, parent ? STYLE_PLAIN : STYLE_BOLD, "%s",
                   event_path(console, read, "path"));
        if (parent)
            stream_put(&console->out, STYLE_DIM, "  (from line %lld)",
                       wire_get_integer(read, "line"));
        console_end(console, &console->out);
        size_t size = indent->size;
        buffer_add_string(indent, !parent ? "" : is_last ? "   " : "│  ");
        children_show(console, reads, tree, at, indent);
        indent->size = size;
    }
}

static const char *read_path(const json_t *read) {
    const char *path = json_string_value(json_object_get(read, "path"));
    return path ? path : "";
}

// `files` has the path of each file in the tree, which goes without saying here.
static void reads_show(Console *console, const json_t *reads, const json_t *files, const char *kind,
                       const char *heading) {
    size_t index, shown = 0;
    const json_t *read;
    json_array_foreach (reads, index, read) {
        if (!read_is(read, kind) || json_object_get(files, read_path(read)))
            continue;
        if (!shown++)
            console_heading(console, heading);
        console_line(console, "  %s", event_path(console, read, "path"));
    }
}

// A builtin counts, as an input could hide it; and so does a name that the model defines, as --set
// could hold it. But few ever ask after these, so they are left to -v.
static void inputs_show(Console *console, const json_t *inputs) {
    size_t index, shown = 0;
    const json_t *input;
    json_array_foreach (inputs, index, input) {
        bool is_read = string_equal(event_text(console, input, "use"), "read");
        bool is_bound = json_object_get(input, "value") != NULL;
        bool is_minor = !is_read || name_is_builtin(event_text(console, input, "name"));
        if (is_minor && !is_bound && !console->verbose)
            continue;
        if (!shown++)
            console_heading(console, "Inputs:");
        stream_put(&console->out, STYLE_PLAIN, "  %s%s%s", event_text(console, input, "name"),
                   is_bound ? " = " : "", event_text(console, input, "value"));
        if (!is_read || !is_bound)
            stream_put(&console->out, STYLE_DIM,
                       is_read ? "  (not given)" : "  (defined by the model)");
        console_end(console, &console->out);
    }
}

static void trace_show(Console *console, const json_t *entry) {
    const json_t *reads = json_object_get(entry, "reads");
    Branch *tree = tree_new(reads);
    Buffer indent = {0};
    children_show(console, reads, tree, 0, &indent);
    buffer_free(&indent);
    free(tree);

    json_t *files = json_object(), *read;
    size_t index;
    json_array_foreach (reads, index, read)
        if (read_is(read, "file"))
            json_object_set(files, read_path(read), read);
    for (size_t i = 0; i < COUNT_OF(OTHER_READS); i++)
        reads_show(console, reads, files, OTHER_READS[i].kind, OTHER_READS[i].heading);
    json_decref(files);
    inputs_show(console, json_object_get(entry, "inputs"));
    if (wire_get_bool(entry, "failing"))
        console_say(console, SEVERITY_NOTE, "this scenario fails; the list ends where it did");
}

static Status deps_run(Call *call) {
    json_t *entry;
    Status status =
        request_entry(call, call->operands.items[0], json_pack("{sb}", "traces", true), &entry);
    if (entry && call->console.json)
        console_json(&call->console, entry);
    else if (entry)
        trace_show(&call->console, entry);
    json_decref(entry);
    return status;
}

const Command DEPS_COMMAND = {
    .name = "deps",
    .operands = "SCENARIO",
    .summary = "Show the files, absent files and inputs that a scenario read",
    .details = "A SCENARIO is given by its file, its name or its output. A change to anything that "
               "is shown rebuilds it. -v adds the builtins that it calls, which an input could "
               "hide, and the names that it defines, which --set could hold.",
    .takes = TAKES_SETTINGS | TAKES_PROJECT,
    .run = deps_run,
};
