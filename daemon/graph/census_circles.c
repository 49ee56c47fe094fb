// Files that only include each other. Each is mentioned, so none would be a scenario and nothing
// would be said. A circle with one model file in it has an evident entry, whose expansion will
// either end by a guard or name the chain; one with several is an error here.
#include "daemon/graph/census.h"

#include "base/file.h"
#include "daemon/files/names.h"

typedef ARRAY(SourceFile *) SourceFiles;

// Visits all that `start` leads to, breadth first. Returns a file that leads back to it, or NULL.
static SourceFile *explore(Census *census, SourceFile *start, SourceFiles *seen) {
    SourceFile *last = NULL;
    seen->count = 0;
    array_push(seen, start);
    start->visit = ++census->visit;
    for (size_t i = 0; i < seen->count; i++) {
        for (Edge *edge = seen->items[i]->mentions; edge; edge = edge->next) {
            if (edge->to == start && !last)
                last = seen->items[i];
            if (edge->to->reached || edge->to->visit == census->visit)
                continue;
            edge->to->visit = census->visit;
            edge->to->from = seen->items[i];
            array_push(seen, edge->to);
        }
    }
    return last;
}

static void mark_reached(const SourceFiles *files) {
    array_each (file, files)
        (*file)->reached = true;
}

// The scan keeps no positions, so this looks for the name; the first line stands in for a computed
// one.
static unsigned line_that_names(const char *path, const char *name) {
    Buffer text = {0};
    file_read(AT_FDCWD, path, LANGUAGE_DEFAULT.limits.source, &text);
    unsigned number = 0;
    bool found = false;
    for (Slice rest = buffer_slice(&text), line; !found && slice_split(&rest, '\n', &line);
         number++)
        found = slice_starts_with(slice_trim(line), SLICE("@#")) &&
                memmem(line.data, line.size, name, strlen(name));
    buffer_free(&text);
    return found ? number : 1;
}

static void report_circle(Census *census, SourceFile *start, SourceFile *last) {
    Buffer chain = {0}, path = {0};
    SourceFiles members = {0};
    array_push(&members, last);
    for (SourceFile *file = last->from; file != start; file = file->from)
        array_push(&members, file);
    node_path(start->node, &path);
    unsigned line = line_that_names(path.data, members.items[members.count - 1]->node->name);
    array_push(&members, start);
    while (members.count) {
        SourceFile *file = members.items[--members.count];
        file->in_circle = true;
        buffer_format(&chain, "%s -> ", file->node->name);
    }
    array_push(&census->survey->problems,
               diagnostic_new(SEVERITY_ERROR, path.data, line,
                              "circular include: %s%s; these files only include each other, in a "
                              "circle, so none is a scenario (name the entry with --scenario)",
                              buffer_string(&chain), start->node->name));
    array_free(&members);
    buffer_free(&chain);
    buffer_free(&path);
}

static void judge_circle(Census *census, SourceFile *start, SourceFile *last) {
    for (SourceFile *file = last; file != start; file = file->from) {
        if (name_is_model(file->node->name)) {
            report_circle(census, start, last);
            return;
        }
    }
    start->mentioned_by = NULL;
}

void census_find_circles(Census *census, size_t wanted) {
    const Settings *settings = census->question->settings;
    SourceFiles seen = {0};
    array_each (listed, &census->listed) {
        bool entry = !listed->file->mentioned_by || listed->named ||
                     census_matches(census, &settings->scenarios, listed);
        if (entry && !listed->file->reached) {
            explore(census, listed->file, &seen);
            mark_reached(&seen);
        }
    }
    for (size_t i = 0; i < wanted; i++) {
        const Listed *listed = &census->listed.items[i];
        if (listed->file->reached || !name_is_model(listed->path) ||
            census_matches(census, &settings->excludes, listed))
            continue;
        SourceFile *last = explore(census, listed->file, &seen);
        if (last) {
            judge_circle(census, listed->file, last);
            mark_reached(&seen);
        }
    }
    array_free(&seen);
}
