#include "runner/record.h"

#include <errno.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/path.h"
#include "project/layout.h"
#include "project/records_file.h"
#include "runner/after.h"
#include "runner/solvers/solver.h"

static const MessageField FIELDS[] = {
    {FIELD(Record, version)},
    {FIELD(Record, id)},
    {FIELD(Record, status), .words = RUN_STATUS_WORDS},
    {FIELD(Record, after_id), .is_optional = true},
    {FIELD(Record, started)},
    {FIELD(Record, seconds)},
    {FIELD(Record, earlier_seconds), .is_optional = true},
    {FIELD_AS("exit", Record, exit_status), .is_optional = true},
    {FIELD(Record, outcome), .fields = OUTCOME_FIELDS, .is_optional = true},
    {FIELD_AS("command", Record, fingerprint.command)},
    {FIELD_AS("solver_version", Record, fingerprint.solver_version), .is_optional = true},
    {FIELD_AS("output", Record, fingerprint.output)},
    {FIELD_AS("values", Record, fingerprint.values), .is_optional = true},
    {FIELD_AS("data", Record, fingerprint.data), .is_optional = true},
    {FIELD_AS("code", Record, fingerprint.code), .is_optional = true},
    {FIELD_AS("traced", Record, is_traced), .is_optional = true},
    {FIELD(Record, by_reach), .is_optional = true},
    {FIELD_AS("void", Record, is_void), .is_optional = true},
    {FIELD_AS("left_outside", Record, has_left_outside), .is_optional = true},
    {FIELD(Record, companions), .is_optional = true},
    {0},
};

// ---- Text

static void head_read(Slice line, int version, Record *record) {
    *record = (Record){.status = RUN_PENDING}; // and so it stays if the status cannot be read
    if (version == RECORD_VERSION && message_scan(line, NULL, FIELDS, record, NULL) &&
        record->version == version)
        return;
    record_free(record);
    json_t *json = json_loadb(line.data, line.size, 0, NULL);
    if (wire_get_integer(json, "version") == version) {
        message_from_json(json, FIELDS, record);
        record->after = json_incref(json_object_get(json, "after"));
    }
    json_decref(json);
}

void record_add_text(Buffer *text, const Record *record) {
    message_write(text, NULL, FIELDS, record);
    array_each (file, &record->files)
        run_file_add_line(text, file);
    if (record->loaded) {
        buffer_add_string(text, "u\t");
        manifest_add_path(text, record->loaded);
        buffer_add_char(text, '\n');
    }
    if (record->status != RUN_RUNNING)
        buffer_add_string(text, RECORD_END_LINE "\n");
}

bool record_take_text(Slice *text, Record *record) {
    Slice line;
    if (!slice_split(text, '\n', &line))
        return false;
    head_read(line, RECORD_VERSION, record);
    bool is_whole = false;
    while (text->size && text->data[0] != '{' && slice_split(text, '\n', &line)) {
        RunFile file;
        if (run_file_parse(line, &file))
            array_push(&record->files, file);
        else if (slice_starts_with(line, SLICE("u\t")))
            string_replace(&record->loaded,
                           manifest_read_path((Slice){line.data + 2, line.size - 2}));
        else if (!slice_equal(line, SLICE(RECORD_END_LINE)))
            record->is_void = true;
        is_whole = slice_equal(line, SLICE(RECORD_END_LINE));
    }
    record->is_void |= !is_whole && record->status != RUN_RUNNING;
    return true;
}

// ---- The file

static char *records_path(const Run *run, const char *ending) {
    return layout_records(run->output_folder, run->name, ending);
}

static void records_keep(Records *records, Record *record) {
    if (hash_is_none(record->id))
        record_free(record);
    else
        array_push(records, *record);
}

// A point's folder changes with that of its model. What it made in the old one must still make way.
static void records_follow(Records *records, const Run *run, const char *folder) {
    const char *now = run->folder ? path_within(run->output_folder, run->folder) : NULL;
    if (!now || string_equal(now, folder))
        return;
    array_each (record, records) {
        record->is_void = true;
        array_each (file, &record->files) {
            if (run_file_is_input(file) || file->path[0] == '/')
                continue;
            char *path = path_join(run->output_folder, folder);
            string_replace(&path, path_join_clean(path, file->path));
            string_replace(&file->path, path_relative(run->folder, path));
            free(path);
        }
    }
}

static void format_1_read(const Run *run, Records *records) {
    char *path = records_path(run, FORMAT_1_ENDING);
    Buffer text = {0};
    revalidate_again(run->revalidator, path);
    if (file_read(AT_FDCWD, path, UINT32_MAX, &text) == 0) {
        Record record;
        head_read(buffer_slice(&text), 1, &record);
        records_keep(records, &record);
    }
    buffer_free(&text);
    free(path);
}

Records records_read(const Run *run) {
    Records records = {0};
    RecordsFile file = records_file_read(run->output_folder, run->name, run->revalidator);
    for (Record record; record_take_text(&file.records, &record);)
        records_keep(&records, &record);
    if (file.folder)
        records_follow(&records, run, file.folder);
    if (!file.exists)
        format_1_read(run, &records);
    records_file_free(&file);
    return records;
}

Record *records_find(const Records *records, Hash command) {
    array_each (record, records)
        if (hash_equal(record->fingerprint.command, command))
            return record;
    return NULL;
}

Record record_read(const Run *run) {
    Records records = records_read(run);
    Record none = {.status = RUN_PENDING}, record = none;
    Record *found = records_find(&records, hash_is_none(run->command) ? solver_hash(run->solver)
                                                                      : run->command);
    if (found) {
        record = *found;
        *found = none;
    }
    records_free(&records);
    return record;
}

static int records_replace(const Run *run, Slice text, bool is_slight) {
    char *path = records_path(run, RECORDS_ENDING), *folder = path_folder(path);
    int error = (is_slight ? file_replace_lightly : file_replace)(path, text);
    if (error == ENOENT && !(error = file_make_folders(folder, 0777)))
        error = file_replace(path, text);
    free(folder);
    free(path);
    return error;
}

// Unlike file_append, this never makes the file, which would then lack its first line.
static int records_append(const Run *run, Slice text) {
    char *path = records_path(run, RECORDS_ENDING);
    int fd = open(path, O_WRONLY | O_APPEND | O_NOFOLLOW | O_CLOEXEC);
    int error = fd < 0 ? errno : file_write_stream(fd, text);
    free(path);
    return fd >= 0 && close(fd) != 0 && !error ? errno : error;
}

// For the only record in the file, which was written as its run started.
static int record_finish(const Run *run, const Record *record) {
    Buffer text = {0};
    records_add_cancel(&text);
    record_add_text(&text, record);
    int error = records_append(run, buffer_slice(&text));
    buffer_free(&text);
    return error;
}

// `old` is the one among `records` that gives way, or NULL. If it `stays`, its place is taken.
static int records_rewrite(const Run *run, const Records *records, const Record *old, bool stays,
                           const Record *record, bool is_slight) {
    Buffer text = {0};
    const char *folder = path_within(run->output_folder, run->folder);
    records_add_head(&text, folder ? folder : run->folder);
    array_each (other, records)
        if (other == old ? stays : other->version == RECORD_VERSION)
            record_add_text(&text, other == old ? record : other);
    if (!stays)
        record_add_text(&text, record);
    int error = records_replace(run, buffer_slice(&text), is_slight);
    buffer_free(&text);
    return error;
}

int record_write(const Run *run, const Record *record) {
    Records records = records_read(run);
    const Record *old = records_find(&records, record->fingerprint.command);
    bool stays = old && old->version == RECORD_VERSION && hash_equal(old->id, record->id);
    // All that a power cut could cost then is to make a run of under a second again.
    bool is_slight = stays && records.count == 1 && record->seconds + record->earlier_seconds < 1;
    bool has_ended = stays && old->status == RUN_RUNNING && record->status != RUN_RUNNING;
    int error = is_slight && has_ended && !old->is_void
                    ? record_finish(run, record)
                    : records_rewrite(run, &records, old, stays, record, is_slight);
    if (!error && records.count && records.items[0].version == 1) {
        char *path = records_path(run, FORMAT_1_ENDING);
        unlink(path);
        free(path);
    }
    records_free(&records);
    return error;
}

int record_append(const Run *run, const RunFile *file) {
    Buffer line = {0};
    run_file_add_line(&line, file);
    int error = records_append(run, buffer_slice(&line));
    buffer_free(&line);
    return error;
}

void records_remove(const char *output_folder, const char *name) {
    static const char *const ENDINGS[] = {RECORDS_ENDING, FORMAT_1_ENDING};
    for (size_t i = 0; i < COUNT_OF(ENDINGS); i++) {
        char *path = layout_records(output_folder, name, ENDINGS[i]);
        unlink(path);
        free(path);
    }
}

void record_free(Record *record) {
    outcome_free(&record->outcome);
    json_decref(record->after);
    message_free(FIELDS, record);
    run_files_free(&record->files);
    free(record->loaded);
    *record = (Record){.status = RUN_PENDING};
}

void records_free(Records *records) {
    array_each (record, records)
        record_free(record);
    array_free(records);
}

// ---- Runs

Record record_begin(const Run *run, Fingerprint fingerprint) {
    int64_t now = clock_read(CLOCK_REALTIME);
    struct utsname machine = {0};
    uname(&machine);
    char *unique = string_format("%s %d %lld", machine.nodename, getpid(), (long long)now);
    Record record = {RECORD_VERSION, hash_of(slice_of(unique)), RUN_RUNNING, fingerprint};
    array_push(&record.files, (RunFile){RUN_FILE_READ, run->planned, run->tokens,
                                        .path = string_copy(path_name(run->output))});
    record.after_id = after_last_run(run).id;
    record.started = (double)now / SECOND;
    free(unique);
    return record;
}
