#include "daemon/storage/parts.h"

#include "daemon/graph/point.h"
#include "store/lists.h"

enum { POINTS_ROW_SIZE = 256 << 10 }; // bytes, after which a sweep goes on in another row

static const char *const USE_WORDS[] = {[USE_INPUT] = "read",
                                        [USE_DEFINITION] = "defined",
                                        [USE_ALL_INPUTS] = "listed",
                                        [USE_SEARCH_LIST] = "searched",
                                        NULL};

static void save_inputs(Store *store, CellMaker *cells, Slice packed) {
    for (InputUse use; uses_next(&packed, &use);) {
        bool defines = use.kind == USE_DEFINITION;
        StoreCell row[INPUT_COLUMNS] = {
            [INPUT_COL_NAME] = cell_of_text(use.name),
            [INPUT_COL_USE] = cell_of_string(USE_WORDS[use.kind]),
            [INPUT_COL_VALUE] = cell_of_text(use.value),
            [INPUT_COL_OWN] = cell_of_number(use.is_own),
            [INPUT_COL_FORCED] = cell_of_number(defines && !hash_is_none(use.answer)),
            [INPUT_COL_HASH] = cell_of_hash(cells, defines ? (Hash){0} : use.answer),
            [INPUT_COL_FILE_POSITION] = cell_of_number(use.from),
            [INPUT_COL_LINE] = cell_of_number(use.line)};
        store_list_add(store, TABLE_INPUT, row);
    }
}

static void load_input(const StoreCell *row, Buffer *packed) {
    bool forced = row[INPUT_COL_FORCED].number;
    uses_add(packed, (InputUse){.kind = (UseKind)cell_to_word(row[INPUT_COL_USE], USE_WORDS),
                                .name = row[INPUT_COL_NAME].text,
                                .answer = forced ? (Hash){0, 1} : cell_to_hash(row[INPUT_COL_HASH]),
                                .from = (uint32_t)row[INPUT_COL_FILE_POSITION].number,
                                .line = (uint32_t)row[INPUT_COL_LINE].number,
                                .value = row[INPUT_COL_VALUE].text,
                                .is_own = row[INPUT_COL_OWN].number});
}

static void save_diagnostics(Store *store, CellMaker *cells, Slice packed) {
    Hash key;
    Severity severity;
    for (Slice event; diagnostic_unpack(&packed, &key, &severity, &event);) {
        StoreCell row[DIAGNOSTIC_COLUMNS] = {[DIAGNOSTIC_COL_KEY] = cell_of_hash(cells, key),
                                             [DIAGNOSTIC_COL_SEVERITY] =
                                                 cell_of_string(severity_name(severity)),
                                             [DIAGNOSTIC_COL_EVENT] = cell_of_text(event)};
        store_list_add(store, TABLE_DIAGNOSTIC, row);
    }
}

static void load_diagnostic(const StoreCell *row, Buffer *packed) {
    Severity severity = SEVERITY_NOTE;
    while (severity < SEVERITY_ERROR &&
           strcmp(row[DIAGNOSTIC_COL_SEVERITY].text.data, severity_name(severity)) != 0)
        severity++;
    diagnostic_repack(packed, cell_to_hash(row[DIAGNOSTIC_COL_KEY]), severity,
                      row[DIAGNOSTIC_COL_EVENT].text);
}

// Each is packed as a letter, a name and a NUL.
static void save_mentions(Store *store, CellMaker *cells, Slice packed) {
    (void)cells;
    for (Slice mention; slice_split(&packed, '\0', &mention);) {
        const char *name = mention.data + (mention.size > 0);
        StoreCell row[MENTION_COLUMNS] = {
            [MENTION_COL_KIND] = cell_of_text(slice_between(mention.data, name)),
            [MENTION_COL_NAME] = cell_of_text(slice_between(name, mention.data + mention.size))};
        store_list_add(store, TABLE_MENTION, row);
    }
}

static void load_mention(const StoreCell *row, Buffer *packed) {
    buffer_add(packed, row[MENTION_COL_KIND].text);
    buffer_add(packed, row[MENTION_COL_NAME].text);
    buffer_add_char(packed, '\0');
}

// A field of a tab-separated line, escaped as those of the manifest are.
static void field_add(Buffer *lines, const char *text) {
    buffer_add_char(lines, '\t');
    manifest_add_path(lines, text);
}

// Cuts the next field off a writable line, and unescapes it where it lies.
static const char *field_take(char **line) {
    char *field = strsep(line, "\t");
    if (field && strchr(field, '\\')) {
        char *plain = manifest_read_path(slice_of(field));
        memcpy(field, plain, strlen(plain) + 1);
        free(plain);
    }
    return field ? field : "";
}

static void save_lines(Store *store, Buffer *lines) {
    StoreCell row[SWEEP_COLUMNS] = {[SWEEP_COL_POINTS] = cell_of_text(buffer_slice(lines))};
    store_list_add(store, TABLE_SWEEP, row);
    lines->size = 0;
}

// A row holds many points, a line for each. A row for each point would make a large sweep a tenth
// slower to build, and one row for all would be in memory three times over while it is written.
static void save_points(Store *store, CellMaker *cells, Slice packed) {
    (void)cells;
    Buffer lines = {0};
    Place place;
    for (Slice record; points_next(&packed, &record, &place);) {
        PointView point = point_open(record);
        buffer_format(&lines, "%u", place.line);
        field_add(&lines, place.file);
        field_add(&lines, point.name);
        field_add(&lines, point.model);
        field_add(&lines, point.output);
        if (point.is_script)
            field_add(&lines, "script");
        for (Slice name; slice_split(&point.after, '\0', &name);) {
            field_add(&lines, "after");
            field_add(&lines, name.data);
        }
        for (PointValue value; point_next_value(&point.values, &value);) {
            field_add(&lines, value.is_param ? "param" : "input");
            field_add(&lines, value.name);
            field_add(&lines, value.literal);
            field_add(&lines, value.text);
        }
        buffer_add_char(&lines, '\n');
        if (lines.size >= POINTS_ROW_SIZE || !packed.size)
            save_lines(store, &lines);
    }
    buffer_free(&lines);
}

static void load_point(char *line, Buffer *packed) {
    Place place = {.line = (unsigned)strtoul(field_take(&line), NULL, 10)};
    place.file = field_take(&line);
    PointView point = {.name = field_take(&line)};
    point.model = field_take(&line);
    point.output = field_take(&line);
    Buffer values = {0}, after = {0};
    while (line) {
        const char *kind = field_take(&line);
        if (string_equal(kind, "script")) {
            point.is_script = true;
        } else if (string_equal(kind, "after")) {
            buffer_add_string(&after, field_take(&line));
            buffer_add_char(&after, '\0');
        } else {
            PointValue value = {field_take(&line), .is_param = string_equal(kind, "param")};
            value.literal = field_take(&line);
            value.text = field_take(&line);
            point_add_value(&values, &value);
        }
    }
    point.values = buffer_slice(&values);
    point.after = buffer_slice(&after);
    points_add_view(packed, point, place);
    buffer_free(&after);
    buffer_free(&values);
}

static void load_points(const StoreCell *row, Buffer *packed) {
    for (Slice rest = row[SWEEP_COL_POINTS].text, line; slice_split(&rest, '\n', &line);) {
        char *copy = slice_copy(line);
        load_point(copy, packed);
        free(copy);
    }
}

static void save_causes(Store *store, CellMaker *cells, Slice packed) {
    (void)cells;
    Causes causes = causes_unpack(packed);
    array_each (cause, &causes) {
        StoreCell row[CAUSE_COLUMNS] = {[CAUSE_COL_KIND] = cell_of_string(CAUSE_WORDS[cause->kind]),
                                        [CAUSE_COL_SUBJECT] =
                                            cell_of_string(cause->subject ? cause->subject : "")};
        store_list_add(store, TABLE_CAUSE, row);
    }
    array_free(&causes);
}

static void load_cause(const StoreCell *row, Buffer *packed) {
    causes_add(packed, (CauseKind)cell_to_word(row[CAUSE_COL_KIND], CAUSE_WORDS),
               row[CAUSE_COL_SUBJECT].text);
}

static const struct {
    void (*save)(Store *store, CellMaker *cells, Slice packed);
    void (*load)(const StoreCell *row, Buffer *packed);
} PART_FORMS[TABLE_COUNT] = {
    [TABLE_INPUT] = {save_inputs, load_input},
    [TABLE_DIAGNOSTIC] = {save_diagnostics, load_diagnostic},
    [TABLE_MENTION] = {save_mentions, load_mention},
    [TABLE_SWEEP] = {save_points, load_points},
    [TABLE_CAUSE] = {save_causes, load_cause},
};

StoreCell part_save(Store *store, CellMaker *cells, StoreTable table, Slice packed) {
    PART_FORMS[table].save(store, cells, packed);
    return store_list_end(store);
}

void part_load_member(StoreTable table, const StoreCell *row, Buffer *packed) {
    PART_FORMS[table].load(row, packed);
}
