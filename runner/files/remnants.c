#include "runner/files/remnants.h"

#include <unistd.h>

#include "base/file.h"
#include "base/path.h"
#include "project/file_kinds.h"
#include "project/layout.h"
#include "project/records_file.h"
#include "runner/after.h"
#include "runner/archive.h"
#include "runner/files/view.h"
#include "runner/scenario_names.h"

typedef struct {
    Runner *runner;
    const Run *run;
    Remnants *remnants;
    Map listed;      // the scenarios that this call knows to exist, by name
    Strings points;  // the names of the points that exist and have records
    bool has_strays; // a dropped point has left something outside its folder
} Search;

static bool path_exists(const Run *run, const char *path) {
    revalidate(run->revalidator, path);
    return faccessat(AT_FDCWD, path, F_OK, AT_SYMLINK_NOFOLLOW) == 0;
}

static bool exists_in(const Run *run, const char *folder, const char *way) {
    char *path = path_join(folder, way);
    bool exists = path_exists(run, path);
    free(path);
    return exists;
}

static Records records_of(const Run *run, const char *name) {
    return records_read(
        &(Run){name, .output_folder = run->output_folder, .revalidator = run->revalidator});
}

// Where the scenario ran, from the output folder; NULL when its records do not say.
static char *records_folder(const Run *run, const char *name) {
    RecordsFile file = records_file_read(run->output_folder, name, run->revalidator);
    char *folder = string_copy(file.folder);
    records_file_free(&file);
    return folder;
}

// ---- What one scenario has left

// What is in the place of a companion that it rewrote may be a copy of the source again.
static bool product_is_left(const Search *search, const RunFile *file, const char *path) {
    const char *inside = path_within(search->run->output_folder, path);
    Hash hash;
    if (file->kind == RUN_FILE_REWRITTEN)
        return file_hash(AT_FDCWD, path, &hash) == 0 && hash_equal(hash, file->hash);
    return file->kind == RUN_FILE_PRODUCT &&
           !(file_is(path, FILE_ENTRY) && exists_in(search->run, search->run->root, inside));
}

// `folder` is where it ran. What lies in the tree `own`, which may be NULL, goes with that.
static void products_add(const Search *search, RemovedScenario *removed, const char *folder,
                         const char *own) {
    const char *output_folder = search->run->output_folder;
    Records records = records_of(search->run, removed->name);
    array_each (record, &records) {
        if (record->files.count)
            string_replace(&removed->output, path_join(folder, record->files.items[0].path));
        array_each (file, &record->files) {
            char *path = run_file_is_input(file) ? NULL : path_join_clean(folder, file->path);
            const char *inside = path ? path_within(output_folder, path) : NULL;
            bool is_apart = inside && *inside && !path_within(OWN_FOLDER, inside) &&
                            !(own && path_within(own, path));
            if (is_apart && file->kind == RUN_FILE_FOLDER)
                strings_add(&removed->folders, path);
            else if (is_apart && product_is_left(search, file, path))
                strings_add(&removed->trees, path);
            free(path);
        }
    }
    records_free(&records);
}

// The log, the archives and Dynare's +NAME/, which no record lists.
static void unlisted_add(const Search *search, RemovedScenario *removed) {
    const char *stem = path_name(removed->name);
    array_push(&removed->trees, string_format("%s/%s" RUN_LOG_ENDING, removed->folder, stem));
    char *package = string_format("%s/+%s", removed->folder, stem);
    if (exists_in(search->run, package, "driver.m"))
        strings_add(&removed->trees, package);
    free(package);
    array_each (name, disk_list(&search->runner->disk, removed->folder)) {
        char *path = archive_number(stem, *name) ? path_join(removed->folder, *name) : NULL;
        if (path && !exists_in(search->run, search->run->root,
                               path_within(search->run->output_folder, path)))
            strings_add(&removed->trees, path);
        free(path);
    }
}

static RemovedScenario *removed_add(Search *search, const char *name, const char *folder,
                                    bool has_own_folder) {
    const char *output_folder = search->run->output_folder;
    RemovedScenario removed = {string_copy(name),
                               .folder =
                                   path_join_clean(output_folder, has_own_folder ? name : folder)};
    if (has_own_folder)
        strings_add(&removed.trees, removed.folder);
    else
        unlisted_add(search, &removed);
    char *path = path_join_clean(output_folder, folder);
    products_add(search, &removed, path, has_own_folder ? removed.folder : NULL);
    string_replace(&path, string_copy(removed.folder));
    for (; strlen(path) > strlen(output_folder); *strrchr(path, '/') = '\0')
        if (!has_own_folder || !string_equal(path, removed.folder))
            strings_add(&removed.folders, path);
    free(path);
    strings_sort_unique(&removed.trees);
    strings_sort_unique(&removed.folders);
    array_push(&search->remnants->scenarios, removed);
    return &search->remnants->scenarios.items[search->remnants->scenarios.count - 1];
}

// ---- Which scenarios are gone

// A model that has lost its output is no scenario, though its source may still be there.
static void scenario_visit(Search *search, const char *name) {
    const Run *run = search->run;
    char *folder = records_folder(run, name), *output = NULL;
    Records records = folder ? records_of(run, name) : (Records){0};
    if (records.count && records.items[0].files.count)
        output = path_join(folder, records.items[0].files.items[0].path);
    bool is_script = string_equal(folder, name);
    if (output && (is_script ? !exists_in(run, run->root, name)
                             : !exists_in(run, run->root, output) ||
                                   !exists_in(run, run->output_folder, output)))
        removed_add(search, name, folder, is_script);
    records_free(&records);
    free(output);
    free(folder);
}

// A sweep that is gone leaves its tables too.
static void point_add(Search *search, const char *sweep, const char *name, bool is_sweep_gone) {
    const char *output_folder = search->run->output_folder;
    char *folder = records_folder(search->run, name);
    RemovedScenario *removed = removed_add(search, name, folder ? folder : name, true);
    search->has_strays |= removed->trees.count > 1;
    if (is_sweep_gone) {
        array_push(&removed->trees, string_format("%s/%s/" SWEEP_RESULTS, output_folder, sweep));
        array_push(&removed->trees, string_format("%s/%s/" SWEEP_INDEX, output_folder, sweep));
    }
    free(folder);
}

// Adds the first field of each row.
static void index_read(const Run *run, const char *sweep, ScenarioNames *points) {
    char *path = string_format("%s/%s/" SWEEP_INDEX, run->output_folder, sweep);
    Buffer index = {0};
    revalidate(run->revalidator, path);
    file_read(AT_FDCWD, path, UINT64_MAX, &index);
    *points = scenario_names_in(run->output_folder);
    for (Slice rest = buffer_slice(&index), row, name; slice_split(&rest, '\n', &row);)
        if (slice_split(&row, ',', &name))
            scenario_names_add(points, name);
    buffer_free(&index);
    free(path);
}

// The name of the scenario whose records have that file name, to be freed; else NULL.
static char *scenario_name(const char *folder, const char *file) {
    const char *ending = path_extension(file);
    if (!string_equal(ending, RECORDS_ENDING) && !string_equal(ending, FORMAT_1_ENDING))
        return NULL;
    return string_format("%s%s%.*s", folder, *folder ? "/" : "", SLICE_ARGS(path_stem(file)));
}

static void sweep_visit(Search *search, const char *sweep, const Strings *files) {
    bool is_gone = !exists_in(search->run, search->run->root, sweep), has_index = is_gone;
    ScenarioNames declared = {0};
    array_each (file, files) {
        char *name = scenario_name(sweep, *file);
        bool is_listed = name && map_get(&search->listed, slice_of(name));
        if (name && !is_listed && !has_index) {
            index_read(search->run, sweep, &declared);
            has_index = true;
        }
        if (is_listed || (name && scenario_names_have(&declared, path_stem(*file))))
            strings_add(&search->points, name);
        else if (name)
            point_add(search, sweep, name, is_gone);
        free(name);
    }
    scenario_names_free(&declared);
}

// `way` starts from the folder of the records.
static void folder_visit(Search *search, const char *way) {
    char *folder = layout_records(search->run->output_folder, way, "");
    Strings files = {0};
    revalidate(search->run->revalidator, folder);
    file_list(folder, &files);
    bool is_sweep = file_is(way, FILE_SWEEP);
    if (is_sweep)
        sweep_visit(search, way, &files);
    for (size_t i = 0; i < files.count && !is_sweep; i++) {
        char *name = scenario_name(way, files.items[i]), *below = path_join(way, files.items[i]);
        if (!name)
            folder_visit(search, below);
        else if (!map_get(&search->listed, slice_of(name)))
            scenario_visit(search, name);
        free(below);
        free(name);
    }
    strings_free(&files);
    free(folder);
}

static void runs_list(Search *search, const Runs *runs) {
    array_each (run, runs)
        if (string_equal((*run)->output_folder, search->run->output_folder))
            map_put(&search->listed, slice_of((*run)->name), *run);
}

// ---- Which of their paths are theirs alone

// A path that a scenario's records list is no remnant, and nor are the folders above it.
static void claims_remove(Remnants *remnants, const Run *run, const char *name) {
    char *folder = records_folder(run, name);
    Records records = folder ? records_of(run, name) : (Records){0};
    array_each (record, &records) {
        array_each (file, &record->files) {
            if (run_file_is_input(file) || file->path[0] == '/')
                continue;
            char *path = string_format("%s/%s", remnants->output_folder, folder);
            string_replace(&path, path_join_clean(path, file->path));
            for (char *end = strchr(path, '\0'); end;
                 end = memrchr(path, '/', (size_t)(end - path)))
                map_remove(&remnants->paths, slice_between(path, end));
            free(path);
        }
    }
    records_free(&records);
    free(folder);
}

static bool is_claimed(const Search *search, const Map *removed, const char *path) {
    const Product *made = view_product(search->runner, search->run, path);
    while (made && map_get(removed, slice_of(made->scenario)))
        made = made->earlier;
    return made != NULL;
}

static bool holds_only_remnants(const Remnants *remnants, const char *folder) {
    Strings names = {0};
    bool holds_only = file_list(folder, &names) == 0;
    for (size_t i = 0; i < names.count && holds_only; i++) {
        char *path = path_join(folder, names.items[i]);
        holds_only = map_get(&remnants->paths, slice_of(path));
        free(path);
    }
    strings_free(&names);
    return holds_only;
}

// The index of products does not know what a point has left outside its own folder.
static void paths_collect(Search *search) {
    Remnants *remnants = search->remnants;
    Map removed = {0}, folders = {0};
    Strings sorted = {0};
    array_each (scenario, &remnants->scenarios)
        map_put(&removed, slice_of(scenario->name), scenario);
    array_each (scenario, &remnants->scenarios) {
        array_each (path, &scenario->trees)
            if (path_exists(search->run, *path) &&
                (string_equal(*path, scenario->folder) || !is_claimed(search, &removed, *path)))
                map_put(&remnants->paths, slice_of(*path), *path);
        array_each (path, &scenario->folders)
            map_put(&folders, slice_of(*path), *path);
    }
    map_each (char, path, &folders)
        array_push(&sorted, path);
    strings_sort(&sorted);
    for (size_t i = sorted.count; i-- > 0;)
        if (holds_only_remnants(remnants, sorted.items[i]) &&
            !is_claimed(search, &removed, sorted.items[i]))
            map_put(&remnants->paths, slice_of(sorted.items[i]), sorted.items[i]);
    for (size_t i = 0; search->has_strays && i < search->points.count; i++)
        claims_remove(remnants, search->run, search->points.items[i]);
    array_free(&sorted);
    map_free(&folders);
    map_free(&removed);
}

// A cluster's node that cannot see the sources cannot tell what is gone.
const Remnants *remnants_find(Runner *runner, const Run *run) {
    if (runner->remnants && string_equal(runner->remnants->output_folder, run->output_folder))
        return runner->remnants;
    remnants_forget(runner);
    runner->remnants = memory_new(sizeof *runner->remnants);
    runner->remnants->output_folder = run->output_folder;
    if (!run->root || !path_exists(run, run->root))
        return runner->remnants;
    Search search = {runner, run, runner->remnants};
    runs_list(&search, &runner->runs);
    runs_list(&search, &runner->outsiders);
    array_each (group, &runner->groups)
        runs_list(&search, &(*group)->runs);
    folder_visit(&search, "");
    paths_collect(&search);
    map_free(&search.listed);
    strings_free(&search.points);
    return runner->remnants;
}

// ---- Asking

Slice remnants_top(const Remnants *remnants, const char *path) {
    const char *end = remnants->paths.count ? path_within(remnants->output_folder, path) : NULL;
    while (end && *end) {
        end = strchrnul(end + 1, '/');
        if (map_get(&remnants->paths, slice_between(path, end)))
            return slice_between(path, end);
    }
    return SLICE("");
}

bool path_is_remnant(Runner *runner, const Run *run, const char *path) {
    return path_within(run->output_folder, path) &&
           !(run->entry.sweep && run_has_in_area(run, path)) &&
           remnants_top(remnants_find(runner, run), path).size;
}

void remnants_note(Runner *runner, const Run *run) {
    Remnants *remnants = runner->remnants;
    if (remnants && remnants->paths.count &&
        string_equal(remnants->output_folder, run->output_folder))
        claims_remove(remnants, run, run->name);
}

void remnants_forget(Runner *runner) {
    Remnants *remnants = runner->remnants;
    if (!remnants)
        return;
    array_each (scenario, &remnants->scenarios) {
        free(scenario->name);
        free(scenario->output);
        free(scenario->folder);
        strings_free(&scenario->trees);
        strings_free(&scenario->folders);
    }
    array_free(&remnants->scenarios);
    map_free(&remnants->paths);
    free(remnants);
    runner->remnants = NULL;
}
