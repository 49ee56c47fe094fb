#include "client/disk_host.h"

#include <errno.h>
#include <strings.h>
#include <unistd.h>

#include "base/file.h"
#include "base/path.h"
#include "base/suggest.h"
#include "client/facts.h"
#include "project/input_notes.h"

// The entry alone may be a pipe, as in `expand <(command)`.
static int entry_stream_read(const DiskHost *disk, uint64_t limit, Buffer *bytes) {
    if (disk->recipe->from_stdin)
        return file_read_stream(STDIN_FILENO, limit, bytes);
    int fd = open(disk->recipe->entry, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (fd < 0)
        return errno;
    int error = file_read_stream(fd, limit, bytes);
    close(fd);
    return error;
}

// Records a file that the expansion depends on, and gives its clean path.
static const char *file_note(DiskHost *disk, const char *path) {
    char *clean = string_equal(path, disk->recipe->entry) ? string_copy(path)
                                                          : path_locate(disk->call->cwd, path);
    array_push(&disk->files, clean);
    return clean;
}

static Loaded file_load(DiskHost *disk, const char *path) {
    const Language *language = &disk->recipe->settings.language;
    bool is_entry = string_equal(path, disk->recipe->entry);
    struct stat status;
    bool is_stream = is_entry && (disk->recipe->from_stdin ||
                                  (stat(path, &status) == 0 && S_ISFIFO(status.st_mode)));
    Buffer bytes = {0};
    int error = is_stream ? entry_stream_read(disk, language->limits.source, &bytes)
                          : file_read(AT_FDCWD, path, language->limits.source, &bytes);
    Source *source = error ? NULL : source_parse(&bytes, language);
    buffer_free(&bytes);
    if (error == ENOENT || error == ENOTDIR)
        return (Loaded){.error = ENOENT};
    return (Loaded){error || source ? error : ENOMEM, source,
                    is_stream ? disk->recipe->entry : file_note(disk, path)};
}

static Loaded host_load(Host *host, const char *path, Place from) {
    (void)from;
    DiskHost *disk = (DiskHost *)host;
    Loaded *answer = map_get(&disk->answers, slice_of(path));
    if (!answer) {
        answer = arena_new(&disk->arena, sizeof *answer);
        *answer = file_load(disk, path);
        map_put(&disk->answers, slice_of(arena_string(&disk->arena, slice_of(path))), answer);
    }
    return *answer;
}

static Presence host_probe(Host *host, const char *path, const char **found) {
    struct stat status;
    if (stat(path, &status) != 0)
        return PRESENCE_NONE;
    if (!S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode) ? PRESENCE_FOLDER : PRESENCE_OTHER;
    DiskHost *disk = (DiskHost *)host;
    const char *clean = map_get(&disk->found, slice_of(path));
    if (!clean) {
        clean = file_note(disk, path);
        map_put(&disk->found, slice_of(arena_string(&disk->arena, slice_of(path))), (void *)clean);
    }
    if (found)
        *found = clean;
    return PRESENCE_FILE;
}

static void host_spellings(Host *host, const char *folder, const char *name, Strings *names) {
    (void)host;
    Strings all = {0};
    file_list(folder, &all);
    array_each (candidate, &all)
        if (strcasecmp(*candidate, name) == 0)
            strings_add(names, *candidate);
    strings_free(&all);
}

static const Strings *host_search_list(Host *host) {
    return &((DiskHost *)host)->recipe->settings.search;
}

static void host_report(Host *host, Diagnostic diagnostic) {
    DiskHost *disk = (DiskHost *)host;
    if (diagnostic.severity == SEVERITY_WARNING && disk->recipe->settings.warnings_fail) {
        diagnostic.severity = SEVERITY_ERROR;
        string_replace(&diagnostic.remark.text,
                       string_format("%s [-Werror]", diagnostic.remark.text));
        disk->has_failed = true;
    }
    if (diagnostic.severity >= disk->least)
        questions_report(disk->call, diagnostic);
    else
        diagnostic_free(&diagnostic);
}

static void facts_add(DiskHost *disk) {
    char *date = fact_date(), *user = fact_user();
    settings_add_fact(&disk->recipe->settings, "__DATE__", date);
    settings_add_fact(&disk->recipe->settings, "__USER__", user);
    disk->has_facts = true;
    free(date);
    free(user);
}

static const Inputs *inputs_with_facts(DiskHost *disk) {
    if (!disk->has_facts) {
        const Settings *settings = &disk->recipe->settings;
        Diagnostics repeated = {0};
        facts_add(disk);
        inputs_evaluate(&settings->bindings, &settings->language, &disk->with_facts, &repeated);
        diagnostics_free(&repeated);
    }
    return disk->with_facts.count ? &disk->with_facts : &disk->inputs;
}

static void name_note(DiskHost *disk, Map *names, Slice name) {
    if (disk->has_user_inputs && !map_get(names, name)) {
        char *kept = arena_string(&disk->arena, name);
        map_put(names, slice_of(kept), kept);
    }
}

static const Input *host_input(Host *host, Slice name) {
    DiskHost *disk = (DiskHost *)host;
    name_note(disk, &disk->names_read, name);
    bool may_be_fact = slice_starts_with(name, SLICE("__"));
    return inputs_find(may_be_fact ? inputs_with_facts(disk) : &disk->inputs, name);
}

static const Inputs *host_all_inputs(Host *host) {
    DiskHost *disk = (DiskHost *)host;
    array_each (input, &disk->inputs)
        name_note(disk, &disk->names_read, slice_of(input->name));
    return inputs_with_facts(disk);
}

static bool input_was_used(const DiskHost *disk, const Input *input) {
    return input->predefined || input->feeds_input ||
           map_get(&disk->names_read, slice_of(input->name));
}

static bool host_is_forced(Host *host, Slice name, Place definition) {
    DiskHost *disk = (DiskHost *)host;
    const Input *input = inputs_find(&disk->inputs, name);
    if (input && !input->forced && !input_was_used(disk, input) &&
        !map_get(&disk->names_defined, name))
        host->report(host, input_replaced_warning(input, definition));
    name_note(disk, &disk->names_defined, name);
    return input && input->forced;
}

static void unread_inputs_report(DiskHost *disk) {
    array_each (input, &disk->inputs) {
        bool was_replaced = !input->forced && map_get(&disk->names_defined, slice_of(input->name));
        if (input->is_default || was_replaced || input_was_used(disk, input))
            continue;
        Suggestion near = {.word = slice_of(input->name)};
        map_each (char, name, &disk->names_read)
            suggestion_offer(&near, slice_of(name));
        map_each (char, name, &disk->names_defined)
            suggestion_offer(&near, slice_of(name));
        disk->host.report(&disk->host, input_unread_warning(input, near.best));
    }
}

Status disk_host_open(DiskHost *disk, Call *call, Recipe *recipe, Severity least) {
    *disk = (DiskHost){
        .host = {host_load, host_probe, host_spellings, host_search_list, host_input,
                 host_is_forced, host_all_inputs, host_report, NULL, NULL},
        .call = call,
        .recipe = recipe,
        .least = least,
        .has_facts = recipe->as_built,
    };
    Settings *settings = &recipe->settings;
    bool needs_facts = false;
    array_each (binding, &settings->bindings) {
        disk->has_user_inputs |= binding->kind != BINDING_FACT;
        needs_facts |= binding->kind != BINDING_FACT && strstr(binding->text, "__");
    }
    if (needs_facts && !disk->has_facts)
        facts_add(disk);
    Diagnostics diagnostics = {0};
    bool valid =
        inputs_evaluate(&settings->bindings, &settings->language, &disk->inputs, &diagnostics);
    array_each (diagnostic, &diagnostics)
        host_report(&disk->host, *diagnostic);
    array_free(&diagnostics);
    return valid ? STATUS_DONE : STATUS_USAGE;
}

Status disk_host_status(const DiskHost *disk, ExpansionResult result) {
    return result == EXPANSION_STARVED                    ? STATUS_FAULT
           : result != EXPANSION_DONE || disk->has_failed ? STATUS_FAILED
                                                          : STATUS_DONE;
}

Status disk_host_expand(DiskHost *disk, LineMap *map, Buffer *text) {
    const Recipe *recipe = disk->recipe;
    const Settings *settings = &recipe->settings;
    Expansion expansion = {recipe->entry, settings->language, recipe->as_built,
                           settings->line_markers, .map = map};
    ExpansionResult result = model_expand(&expansion, &settings->model, &disk->host, text);
    // Another scenario of a build may be the one that reads an input.
    if (result == EXPANSION_DONE && !recipe->as_built)
        unread_inputs_report(disk);
    return disk_host_status(disk, result);
}

void disk_host_close(DiskHost *disk) {
    map_each (Loaded, answer, &disk->answers)
        if (answer->source)
            source_free((Source *)answer->source);
    map_free(&disk->answers);
    map_free(&disk->found);
    map_free(&disk->names_read);
    map_free(&disk->names_defined);
    strings_free(&disk->files);
    inputs_free(&disk->inputs);
    inputs_free(&disk->with_facts);
    arena_free(&disk->arena);
}
