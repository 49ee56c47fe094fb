// Reads, writes and compares the records of runs.

#include "client/run/record.h"

#include <sys/utsname.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/path.h"

enum { RECORD_VERSION = 1 };

static const struct {
    const char *key;
    size_t offset;
    const char *reason;
} PARTS[] = {
    {"command", offsetof(Fingerprint, command), "the command changed"},
    {"solver_version", offsetof(Fingerprint, solver_version), "Dynare's version changed"},
    {"output", offsetof(Fingerprint, output), "the model changed"},
    {"data", offsetof(Fingerprint, data), "its data changed"},
    {"code", offsetof(Fingerprint, code), "code that it calls changed"},
};

static Hash part_get(const Fingerprint *fingerprint, size_t part) {
    return *(const Hash *)((const char *)fingerprint + PARTS[part].offset);
}

static char *record_path(const Job *job) {
    return string_format("%s/.modmacro/runs/%s.json", job->build_folder, job->name);
}

static Record record_from_json(json_t *json) {
    Record record = {
        .id = hash_from_json(json, "id"),
        .outcome = outcome_parse(json_string_value(json_object_get(json, "status"))),
        .after = json_incref(json_object_get(json, "after")),
        .started = json_number_value(json_object_get(json, "started")),
        .seconds = json_number_value(json_object_get(json, "seconds")),
        .earlier_seconds = json_number_value(json_object_get(json, "earlier_seconds")),
        .exit_status = (int)wire_get_integer(json, "exit"),
    };
    for (size_t i = 0; i < COUNT_OF(PARTS); i++)
        *(Hash *)((char *)&record.fingerprint + PARTS[i].offset) =
            hash_from_json(json, PARTS[i].key);
    return record;
}

Record record_read(const Job *job) {
    char *path = record_path(job);
    Buffer text = {0};
    json_t *json = NULL;
    if (file_read(AT_FDCWD, path, UINT32_MAX, &text) == 0)
        json = json_loadb(text.data, text.size, 0, NULL);
    Record record = {0};
    if (wire_get_integer(json, "version") == RECORD_VERSION)
        record = record_from_json(json);
    json_decref(json);
    buffer_free(&text);
    free(path);
    return record;
}

static json_t *record_to_json(const Record *record) {
    json_t *json =
        json_pack("{si so ss sf sf sf si sO*}", "version", RECORD_VERSION, "id",
                  hash_to_json(record->id), "status", outcome_name(record->outcome), "started",
                  record->started, "seconds", record->seconds, "earlier_seconds",
                  record->earlier_seconds, "exit", record->exit_status, "after", record->after);
    for (size_t i = 0; i < COUNT_OF(PARTS); i++)
        json_object_set_new(json, PARTS[i].key, hash_to_json(part_get(&record->fingerprint, i)));
    return json;
}

int record_write(const Job *job, const Record *record) {
    char *path = record_path(job), *folder = path_folder(path);
    json_t *json = record_to_json(record);
    Buffer text = {0};
    wire_add_line(&text, json);
    int error = file_make_folders(folder, 0777);
    if (!error)
        error = file_replace(path, buffer_slice(&text));
    buffer_free(&text);
    json_decref(json);
    free(folder);
    free(path);
    return error;
}

void record_free(Record *record) {
    json_decref(record->after);
    *record = (Record){0};
}

// The key of a scenario in `after`, to be released.
static json_t *after_key(const Job *earlier) {
    return wire_string(earlier->name);
}

Record record_begin(const Job *job, Fingerprint fingerprint) {
    int64_t now = clock_read(CLOCK_REALTIME);
    struct utsname machine = {0};
    uname(&machine);
    char *unique = string_format("%s %d %lld", machine.nodename, getpid(), (long long)now);
    Record record = {hash_of(slice_of(unique)), OUTCOME_RUNNING, fingerprint, json_object(),
                     .started = (double)now / SECOND};
    free(unique);
    array_each (earlier, &job->after) {
        Record used = record_read(*earlier);
        json_t *key = after_key(*earlier);
        json_object_set_new(record.after, json_string_value(key), hash_to_json(used.id));
        json_decref(key);
        record_free(&used);
    }
    return record;
}

// Clocks differ between machines, so they decide only for a run that was made without --after.
static bool has_run_since(const Job *earlier, const Record *record) {
    Record latest = record_read(earlier);
    json_t *key = after_key(earlier);
    Hash used = hash_from_json(record->after, json_string_value(key));
    bool has_run = hash_is_none(used) ? latest.started + latest.seconds > record->started
                                      : !hash_equal(used, latest.id);
    json_decref(key);
    record_free(&latest);
    return has_run;
}

const char *record_compare(const Record *record, const Job *job, const Fingerprint *now) {
    if (hash_is_none(record->id))
        return "it has never run";
    for (size_t i = 0; i < COUNT_OF(PARTS); i++)
        if (!hash_equal(part_get(&record->fingerprint, i), part_get(now, i)))
            return PARTS[i].reason;
    array_each (earlier, &job->after)
        if (has_run_since(*earlier, record))
            return "results that it uses changed";
    return NULL;
}
