// An "@" that Dynare would act on is written as @{"@"}. A line marker is @{""}@#line "FILE" N: the
// empty interpolation hides the directive from Dynare's macro processor, which would drop it, and
// leaves it at the start of a line for its parser.
#include "expander/protect.h"

#include "base/path.h"
#include "expander/syntax/options.h"

enum { MOST_LABELS = 16 };

typedef struct {
    const Protection *protection;
    Slice original;
    size_t copied; // of the original
    Buffer result;
    size_t start; // of this text in the result
    ProtectionResult outcome;
} Rewrite;

// The line that Dynare takes the next one for.
typedef struct {
    const char *path;
    const Link *link;
    unsigned line;
    LineCursor cursor; // in that file
    char *shown;       // its path from the folder
} Belief;

static void rewrite_add(Rewrite *rewrite, Slice text) {
    if (rewrite->outcome)
        return;
    if (rewrite->result.size - rewrite->start + text.size > rewrite->protection->limit)
        rewrite->outcome = PROTECTION_TOO_LARGE;
    else if (!buffer_try_reserve(&rewrite->result, text.size))
        rewrite->outcome = PROTECTION_STARVED;
    else
        buffer_add(&rewrite->result, text);
}

static void rewrite_copy_to(Rewrite *rewrite, size_t offset) {
    rewrite_add(rewrite,
                (Slice){rewrite->original.data + rewrite->copied, offset - rewrite->copied});
    rewrite->copied = offset;
}

static void rewrite_insert(Rewrite *rewrite, size_t offset, Slice text) {
    LineMap *map = rewrite->protection->map;
    rewrite_copy_to(rewrite, offset);
    if (map && array_try_reserve(&map->insertions))
        map->insertions.items[map->insertions.count++] =
            (Edit){rewrite->result.size - rewrite->start, text.size, offset, 0};
    else if (map)
        rewrite->outcome = PROTECTION_STARVED;
    rewrite_add(rewrite, text);
}

// The first "@" from `at` on that needs escaping, in a text that starts a line; else NULL.
static const char *next_to_escape(Slice text, const char *at) {
    const char *end = text.data + text.size;
    for (; (at = memchr(at, '@', (size_t)(end - at))) && at + 1 < end; at++) {
        const char *indentation = at;
        while (at[1] == '#' && indentation > text.data &&
               (indentation[-1] == ' ' || indentation[-1] == '\t'))
            indentation--;
        if (at[1] == '{' || (at[1] == '#' && (indentation == text.data || indentation[-1] == '\n')))
            return at;
    }
    return NULL;
}

static void rewrite_escape(Rewrite *rewrite, Slice line) {
    for (const char *at = line.data; (at = next_to_escape(line, at)); at++)
        rewrite_insert(rewrite, (size_t)(at + 1 - rewrite->original.data), SLICE("{\"@\"}"));
}

// Without what would end the marker's string or be expanded in it.
static void marker_add_text(Buffer *marker, const char *text) {
    for (; *text; text++)
        buffer_add_char(marker, (char)(*text == '"'                                 ? '\''
                                       : *text == '@' || (unsigned char)*text < ' ' ? '?'
                                                                                    : *text));
}

static void marker_add_labels(Buffer *marker, const Link *link) {
    const char *labels[MOST_LABELS];
    size_t count = 0;
    for (; link && count < MOST_LABELS; link = link->outer)
        if (link->label[0])
            labels[count++] = link->label;
    for (size_t i = count; i-- > 0;) {
        buffer_add_string(marker, i + 1 == count ? " [" : ", ");
        marker_add_text(marker, labels[i]);
    }
    buffer_add_string(marker, count ? "]" : "");
}

static void rewrite_mark(Rewrite *rewrite, size_t offset, Belief *belief) {
    const Segment *segment = line_map_segment(rewrite->protection->map, offset);
    const Position *position = &segment->position;
    bool is_same_file = belief->path == position->path;
    if (!is_same_file) {
        belief->cursor = (LineCursor){0};
        string_replace(&belief->shown, path_relative(rewrite->protection->folder, position->path));
    }
    unsigned line =
        source_line(position->source, &belief->cursor, segment_source_offset(segment, offset));
    if (is_same_file && belief->link == segment->link && belief->line == line)
        return;
    *belief = (Belief){position->path, segment->link, line, belief->cursor, belief->shown};
    Buffer marker = {0};
    buffer_add_string(&marker, "@{\"\"}@#line \"");
    marker_add_text(&marker, belief->shown);
    marker_add_labels(&marker, segment->link);
    buffer_format(&marker, "\" %u\n", line);
    rewrite_insert(rewrite, offset, buffer_slice(&marker));
    buffer_free(&marker);
}

// Whether a line of MATLAB goes on, which a marker would end.
static bool line_is_continued(Slice line) {
    const char *dots = memmem(line.data, line.size, "...", 3);
    if (!dots)
        return false;
    Slice before = slice_between(line.data, dots),
          after = slice_between(dots, line.data + line.size);
    while (slice_starts_with(after, SLICE(".")))
        after = (Slice){after.data + 1, after.size - 1};
    after = slice_trim(after);
    before = slice_trim(before);
    bool is_comment =
        slice_starts_with(before, SLICE("%")) || slice_starts_with(before, SLICE("//"));
    return !is_comment &&
           (after.size == 0 || strchr("%/", *after.data) || slice_ends_with(after, SLICE("...")));
}

// The options line must stay first, so the markers start after it.
static void rewrite_lines(Rewrite *rewrite) {
    const Protection *protection = rewrite->protection;
    OptionsLine options;
    const char *unmarked =
        options_line_find(rewrite->original, &options) ? options.end : rewrite->original.data;
    Belief belief = {0};
    bool is_continued = false;
    for (Slice rest = rewrite->original, line; !rewrite->outcome && slice_split(&rest, '\n', &line);
         belief.line++) {
        if (slice_trim(line).size == 0)
            continue;
        if (protection->line_markers && line.data >= unmarked && !is_continued)
            rewrite_mark(rewrite, (size_t)(line.data - rewrite->original.data), &belief);
        is_continued = line_is_continued(line);
        if (protection->escape)
            rewrite_escape(rewrite, line);
    }
    free(belief.shown);
}

ProtectionResult text_protect(Buffer *text, size_t start, const Protection *protection) {
    Slice original = {buffer_slice(text).data + start, text->size - start};
    if (!protection->line_markers &&
        !(protection->escape && next_to_escape(original, original.data)))
        return PROTECTION_DONE;
    Rewrite rewrite = {protection, original, .start = start};
    if (!buffer_try_reserve(&rewrite.result, text->size))
        return PROTECTION_STARVED;
    buffer_add(&rewrite.result, slice_between(original.data - start, original.data));
    rewrite_lines(&rewrite);
    rewrite_copy_to(&rewrite, original.size);
    buffer_free(text);
    *text = rewrite.result;
    return rewrite.outcome;
}
