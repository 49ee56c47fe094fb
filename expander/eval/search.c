// A name is tried in each place as it is written, then with its backslashes turned, and then in any
// letter case. Each question to the host becomes a dependency, so none is asked before it must be.
#include "expander/eval/search.h"

#include <errno.h>
#include <limits.h>

#include "base/file.h"
#include "base/path.h"

enum { STEPS_PER_PLACE = 1000, MOST_SHOWN = 10 };

typedef struct {
    Found found;
    bool is_known;
    bool is_final;  // found as written, so no later @#includepath can change it
    size_t folders; // how many of those there were
} Answer;

typedef struct {
    Machine *m;
    Goal goal;
    Span span;
    char *written;
    Strings places; // the folders to try, as far as they have been needed
    bool has_all_places;
    bool met_folder; // where a file was sought
    Found found;
} Search;

static void places_add(Strings *places, const char *folder) {
    if (folder && !strings_contain(places, folder))
        strings_add(places, folder);
}

static void places_add_all(Strings *places, const Strings *folders) {
    array_each (folder, folders)
        places_add(places, *folder);
}

static void places_start(Search *search) {
    const Machine *m = search->m;
    bool is_entry_last = m->rt.dialect.entry_folder_last, is_folder = search->goal == GOAL_FOLDER;
    search->has_all_places = is_folder || search->written[0] == '/';
    if (search->written[0] == '/') {
        places_add(&search->places, "/");
        return;
    }
    char *own = m->file->path ? path_folder(m->file->path) : NULL;
    places_add(&search->places, is_folder && !is_entry_last ? m->entry_folder : NULL);
    places_add(&search->places, own);
    places_add(&search->places, is_folder || !is_entry_last ? m->entry_folder : NULL);
    free(own);
}

// NULL after the last.
static const char *search_place(Search *search, size_t index) {
    Machine *m = search->m;
    if (index == search->places.count && !search->has_all_places) {
        places_add_all(&search->places, &m->option_folders);
        places_add_all(&search->places, m->host->search_list(m->host));
        places_add_all(&search->places, &m->include_folders);
        places_add(&search->places, m->entry_folder);
        search->has_all_places = true;
    }
    bool goes_on = index < search->places.count &&
                   runtime_work(&m->rt, STEPS_PER_PLACE + search->places.count);
    return goes_on ? search->places.items[index] : NULL;
}

bool search_refuse_load(Machine *m, const char *shown, int error) {
    if (error == ENOMEM)
        return runtime_starve(&m->rt);
    char *limit = error == EFBIG ? source_limit_message(&m->rt.limits) : NULL;
    runtime_fail(&m->rt, "cannot read '%s': %s", shown, limit ? limit : file_error(error));
    free(limit);
    return false;
}

static void search_load(Search *search, const char *path) {
    Machine *m = search->m;
    Loaded loaded = m->host->load(m->host, path, machine_place(m, search->span));
    search->met_folder |= loaded.error == EISDIR;
    if (!loaded.error)
        search->found = (Found){loaded.path, machine_file(m, loaded.path, loaded.source)};
    else if (loaded.error != ENOENT && loaded.error != ENOTDIR && loaded.error != EISDIR &&
             loaded.error != ENAMETOOLONG)
        search_refuse_load(m, search->written, loaded.error);
}

static void search_keep_folder(Search *search, const char *path) {
    Slice folder = slice_of(path);
    while (folder.size > 1 && slice_ends_with(folder, SLICE("/")))
        folder.size--;
    char *kept = machine_allocate(search->m, folder.size + 1);
    search->found.path = kept ? memcpy(kept, folder.data, folder.size) : NULL;
}

static bool search_is_over(const Search *search) {
    return search->found.path || search->m->rt.trouble;
}

static void search_try(Search *search, const char *path) {
    Host *host = search->m->host;
    const char *found = NULL;
    if (search->goal == GOAL_INCLUDE || search->goal == GOAL_IMPORT)
        search_load(search, path);
    else if (search->goal != GOAL_FOLDER && host->probe(host, path, &found) == PRESENCE_FILE)
        search->found.path = found;
    else if (search->goal == GOAL_FOLDER && host->probe(host, path, NULL) == PRESENCE_FOLDER)
        search_keep_folder(search, path);
}

// Returns how many places it tried.
static size_t search_each_place(Search *search, const char *name) {
    size_t tried = 0;
    for (const char *place; !search_is_over(search) && (place = search_place(search, tried));
         tried++) {
        char *path = path_join(place, name);
        search_try(search, path);
        free(path);
    }
    return tried;
}

// Dynare does not look beside the includer.
static void warn_if_dynare_differs(Search *search) {
    Machine *m = search->m;
    if (search->written[0] == '/' || string_equal(search->places.items[0], m->entry_folder))
        return;
    Search dynares = {m, GOAL_PRESENCE, search->span, .written = search->written};
    places_add(&dynares.places, m->entry_folder);
    search_each_place(&dynares, search->written);
    strings_free(&dynares.places);
    if (!dynares.found.path || string_equal(dynares.found.path, search->found.path))
        return;
    char *ours = machine_relative(m, search->found.path),
         *theirs = machine_relative(m, dynares.found.path);
    machine_warn(m, search->span, "this includes '%s', beside this file; Dynare would take '%s'",
                 ours, theirs);
    free(ours);
    free(theirs);
}

static void turn_backslashes(char *path) {
    for (char *at = path; (at = strchr(at, '\\'));)
        *at = '/';
}

// Replaces each path with those that lead on from it by `part`, in any letter case.
static void spellings_step(Search *search, Strings *paths, const char *part) {
    Host *host = search->m->host;
    Strings longer = {0};
    for (size_t i = 0; i < paths->count && runtime_work(&search->m->rt, STEPS_PER_PLACE); i++) {
        Strings names = {0};
        if (string_equal(part, ".."))
            strings_add(&names, part);
        else
            host->spellings(host, paths->items[i], part, &names);
        array_each (name, &names)
            array_push(&longer, path_join(paths->items[i], *name));
        strings_free(&names);
    }
    strings_free(paths);
    *paths = longer;
}

// The place itself may be misspelt, so this starts from the deepest folder of it that is there.
static Strings spellings_of(Search *search, const char *place, const char *name) {
    Host *host = search->m->host;
    char *whole = path_join(place, name), *start = string_copy(place);
    while (!string_equal(start, "/") && start[0] == '/' &&
           host->probe(host, start, NULL) != PRESENCE_FOLDER)
        string_replace(&start, path_folder(start));
    turn_backslashes(whole + strlen(start));
    Strings paths = {0};
    array_push(&paths, start);
    for (Slice rest = slice_of(whole + strlen(start)), part; slice_split(&rest, '/', &part);) {
        char *text = slice_copy(part);
        if (part.size && !string_equal(text, "."))
            spellings_step(search, &paths, text);
        free(text);
    }
    free(whole);
    return paths;
}

static void list_paths(const Machine *m, const Strings *paths, Buffer *list) {
    for (size_t i = 0; i < paths->count && i < MOST_SHOWN; i++) {
        char *clean = path_join_clean("", paths->items[i]), *shown = machine_relative(m, clean);
        buffer_format(list, "%s'%s'", i ? ", " : "", shown);
        free(shown);
        free(clean);
    }
    buffer_add_string(list, paths->count > MOST_SHOWN ? ", ..." : "");
}

static void search_any_case(Search *search, const char *place, const char *name) {
    Machine *m = search->m;
    Presence wanted = search->goal == GOAL_FOLDER ? PRESENCE_FOLDER : PRESENCE_FILE;
    Strings paths = spellings_of(search, place, name), matches = {0};
    array_each (path, &paths)
        if (m->host->probe(m->host, *path, NULL) == wanted)
            strings_add(&matches, *path);
    if (matches.count == 1 && !m->rt.trouble) {
        search_try(search, matches.items[0]);
    } else if (matches.count > 1) {
        Buffer list = {0};
        list_paths(m, &matches, &list);
        runtime_fail(&m->rt, "there is no '%s', and several differ from it only in letter case: %s",
                     search->written, buffer_string(&list));
        buffer_free(&list);
    }
    strings_free(&matches);
    strings_free(&paths);
}

static void search_loosely(Search *search) {
    Machine *m = search->m;
    char *name = string_copy(search->written);
    turn_backslashes(name);
    if (!string_equal(name, search->written))
        search_each_place(search, name);
    const char *place;
    for (size_t i = 0; !search_is_over(search) && (place = search_place(search, i)); i++)
        search_any_case(search, name[0] == '/' ? "/" : place, name + (name[0] == '/'));
    free(name);
    if (search->goal == GOAL_PRESENCE && m->rt.trouble == TROUBLE_ERROR)
        machine_recover(m);
    if (!search->found.path || m->rt.trouble || search->goal == GOAL_PRESENCE)
        return;
    Buffer taken = {0};
    list_paths(m, &(Strings){(char *[]){(char *)search->found.path}, 1, 1}, &taken);
    machine_warn(m, search->span, "there is no '%s' as it is spelt; taking %s", search->written,
                 buffer_string(&taken));
    buffer_free(&taken);
}

static void search_refuse(Search *search) {
    Machine *m = search->m;
    if (search->goal == GOAL_FOLDER) {
        machine_warn(m, search->span, "there is no folder '%s'", search->written);
        return;
    }
    runtime_fail(&m->rt, search->met_folder ? "'%s' is a folder, not a file" : "cannot find '%s'",
                 search->written);
    Buffer list = {0};
    list_paths(m, &search->places, &list);
    if (search->written[0] != '/')
        machine_hint(
            m, "looked in %s, starting from the entry's folder; -I and @#includepath add folders",
            buffer_string(&list));
    buffer_free(&list);
}

static void search_run(Machine *m, Goal goal, Slice name, Span span, Answer *answer) {
    Search search = {m, goal, span, .written = slice_copy(name)};
    places_start(&search);
    size_t tried = search_each_place(&search, search.written);
    bool is_final = search.found.path && (!m->rt.dialect.entry_folder_last || tried == 1);
    if (search.found.path && tried == 1 && goal == GOAL_INCLUDE && m->rt.dialect.serves_dynare &&
        !m->rt.trouble)
        warn_if_dynare_differs(&search);
    if (!search_is_over(&search))
        search_loosely(&search);
    if (!search_is_over(&search) && goal != GOAL_PRESENCE)
        search_refuse(&search);
    *answer = (Answer){search.found, !m->rt.trouble, is_final || goal == GOAL_FOLDER,
                       m->include_folders.count};
    strings_free(&search.places);
    free(search.written);
}

// One for each goal. The name is kept after them.
static Answer *answers_for(Machine *m, Slice name) {
    Answer *answers = map_get(&m->file->searches, name);
    if (answers)
        return answers;
    answers = machine_allocate(m, GOAL_COUNT * sizeof *answers + name.size);
    if (!answers)
        return NULL;
    Slice key = {memcpy(answers + GOAL_COUNT, name.data, name.size), name.size};
    return map_try_put(&m->file->searches, key, answers) || runtime_starve(&m->rt) ? answers : NULL;
}

const Found *search_find(Machine *m, Goal goal, Slice name, Span span) {
    static const Found NOTHING;
    if (name.size == 0 || name.size >= PATH_MAX) {
        bool is_harmless = goal == GOAL_PRESENCE || (goal == GOAL_FOLDER && name.size == 0);
        return is_harmless ||
                       runtime_fail(&m->rt, "this path is %s", name.size ? "too long" : "empty")
                   ? &NOTHING
                   : NULL;
    }
    Answer *answers =
        runtime_work(&m->rt, 8 + name.size / BYTES_PER_STEP) ? answers_for(m, name) : NULL;
    if (!answers)
        return NULL;
    Answer *answer = &answers[goal];
    if (!answer->is_known || (!answer->is_final && answer->folders != m->include_folders.count))
        search_run(m, goal, name, span, answer);
    return m->rt.trouble ? NULL : &answer->found;
}
