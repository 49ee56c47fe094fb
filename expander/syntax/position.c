// From byte offsets to lines and columns. The tree holds only offsets, because most expansions
// never need a line.
#include "expander/syntax/tree.h"

enum { LONGEST_EXCERPT = 2000, BLOCK = 128 };

// In blocks of a fixed size, which the compiler turns into vector instructions.
static uint32_t count_newlines(const char *at, const char *end) {
    uint32_t count = 0;
    for (; end - at >= BLOCK; at += BLOCK) {
        uint8_t in_block = 0;
        for (int i = 0; i < BLOCK; i++)
            in_block += at[i] == '\n';
        count += in_block;
    }
    for (; at < end; at++)
        count += *at == '\n';
    return count;
}

unsigned source_line(const Source *source, LineCursor *cursor, uint32_t offset) {
    const char *from = source->text.data + cursor->offset, *to = source->text.data + offset;
    cursor->newlines += from < to ? count_newlines(from, to) : -count_newlines(to, from);
    cursor->offset = offset;
    return cursor->newlines + 1;
}

static unsigned count_characters(const char *at, const char *end) {
    unsigned count = 0;
    for (; at < end; count++) {
        size_t size = slice_utf8_length(slice_between(at, end));
        at += size ? size : 1;
    }
    return count;
}

static const char *line_start(const Source *source, uint32_t offset) {
    const char *newline = memrchr(source->text.data, '\n', offset);
    return newline ? newline + 1 : source->text.data;
}

static unsigned source_column(const Source *source, uint32_t offset) {
    return 1 + count_characters(line_start(source, offset), source->text.data + offset);
}

void source_locate(const Source *source, const char *path, Span span, Diagnostic *diagnostic) {
    string_replace(&diagnostic->remark.file, string_copy(path));
    if (source->text.size == 0)
        return;
    diagnostic->remark.line = source_line(source, &(LineCursor){0}, span.start);
    diagnostic->remark.column = source_column(source, span.start);
    const char *line = line_start(source, span.start), *start = source->text.data + span.start;
    const char *line_end = strchrnul(start, '\n'), *end = source->text.data + span.end;
    if (line_end - line > LONGEST_EXCERPT)
        return;
    string_replace(&diagnostic->excerpt, slice_copy(slice_between(line, line_end)));
    unsigned width = count_characters(start, end < line_end ? end : line_end);
    diagnostic->width = width ? width : 1;
}

void source_add_note(const Source *source, const char *path, Span span, const char *text,
                     Diagnostic *diagnostic) {
    diagnostic_add_note(diagnostic, path, source_line(source, &(LineCursor){0}, span.start),
                        source_column(source, span.start), "%s", text);
}
