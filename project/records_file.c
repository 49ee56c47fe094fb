#include "project/records_file.h"

#include "base/file.h"
#include "project/layout.h"

#define HEAD "modmacro-runs 3\t"
#define FORMAT_2_HEAD "modmacro-runs 2\t" // that format never cancels
#define CANCEL "\ninstead\n"              // the line before it may have been cut off

void records_add_head(Buffer *text, const char *folder) {
    buffer_add_string(text, HEAD);
    manifest_add_path(text, folder);
    buffer_add_char(text, '\n');
}

void records_add_cancel(Buffer *text) {
    buffer_add_string(text, CANCEL);
}

static char *head_take(Slice *text) {
    Slice line;
    bool is_known =
        slice_starts_with(*text, SLICE(HEAD)) || slice_starts_with(*text, SLICE(FORMAT_2_HEAD));
    if (!is_known || !slice_split(text, '\n', &line))
        return NULL;
    return manifest_read_path(slice_between(line.data + strlen(HEAD), line.data + line.size));
}

static const char *cancel_find(const char *from, const char *end) {
    return memmem(from, (size_t)(end - from), CANCEL, strlen(CANCEL));
}

// A record that is still being appended, or was cut off, cancels nothing.
static Slice records_standing(Slice text) {
    const char *end = text.data + text.size, *first = cancel_find(text.data, end), *last = first;
    if (!first)
        return text;
    if (!slice_ends_with(text, SLICE("\n" RECORD_END_LINE "\n")))
        return slice_between(text.data, first);
    for (const char *next; (next = cancel_find(last + 1, end));)
        last = next;
    return slice_between(last + strlen(CANCEL), end);
}

RecordsFile records_file_read(const char *output_folder, const char *scenario,
                              Revalidator *revalidator) {
    char *path = layout_records(output_folder, scenario, RECORDS_ENDING);
    RecordsFile file = {0};
    revalidate_again(revalidator, path);
    file.exists = file_read(AT_FDCWD, path, UINT32_MAX, &file.text) == 0;
    Slice rest = buffer_slice(&file.text);
    file.folder = file.exists ? head_take(&rest) : NULL;
    if (file.folder)
        file.records = records_standing(rest);
    free(path);
    return file;
}

void records_file_free(RecordsFile *file) {
    free(file->folder);
    buffer_free(&file->text);
    *file = (RecordsFile){0};
}
