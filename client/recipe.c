#include "client/recipe.h"

#include <errno.h>

#include "base/file.h"
#include "base/path.h"
#include "project/root.h"

enum { LARGEST_FLAGS_FILE = 16 << 20 };

static Status settings_load(Recipe *recipe, Call *call, const char *root, Slice flags_file,
                            const Strings *words) {
    Diagnostics errors = {0};
    bool valid = settings_read(&recipe->settings, root, flags_file, words, &errors);
    console_diagnostics(&call->console, &errors);
    diagnostics_free(&errors);
    return valid ? STATUS_DONE : STATUS_USAGE;
}

static Status project_settings_load(Recipe *recipe, Call *call) {
    char *folder = path_folder(recipe->entry), *root = root_find(folder, call->cwd);
    Buffer text = {0};
    recipe->flags_file = path_join(root, FLAGS_FILE);
    int error = file_read(AT_FDCWD, recipe->flags_file, LARGEST_FLAGS_FILE, &text);
    Status status = error && error != ENOENT
                        ? console_fail(&call->console, STATUS_FAULT, "cannot read %s: %s",
                                       recipe->flags_file, file_error(error))
                        : settings_load(recipe, call, root, buffer_slice(&text), &call->words);
    if (error)
        string_replace(&recipe->flags_file, NULL);
    buffer_free(&text);
    free(root);
    free(folder);
    return status;
}

Status recipe_of_file(Recipe *recipe, Call *call, const char *file) {
    *recipe = (Recipe){.from_stdin = string_equal(file, "-")};
    bool is_named = file && !recipe->from_stdin;
    struct stat status;
    int error = !is_named ? 0 : stat(file, &status) ? errno : S_ISDIR(status.st_mode) ? EISDIR : 0;
    if (error)
        return console_fail(&call->console, STATUS_USAGE, "cannot read '%s': %s", file,
                            file_error(error));
    recipe->entry = path_locate(call->cwd, is_named ? file : STDIN_NAME);
    Status loaded = project_settings_load(recipe, call);
    char *name = slice_copy(path_stem(recipe->entry));
    settings_add_fact(&recipe->settings, "__SCENARIO__", name);
    free(name);
    return loaded;
}

Status recipe_of_entry(Recipe *recipe, Call *call, const json_t *entry) {
    *recipe = (Recipe){.entry = wire_get_string(entry, "source"), .as_built = true};
    Strings words = {0};
    Status status = recipe->entry && wire_get_strings(entry, "flags", &words)
                        ? settings_load(recipe, call, "/", SLICE(""), &words)
                        : console_fail(&call->console, STATUS_FAULT, "the daemon sent no recipe");
    strings_free(&words);
    const char *name;
    json_t *value;
    json_object_foreach (json_object_get(entry, "facts"), name, value) {
        char *text = wire_to_string(value);
        if (text)
            settings_add_fact(&recipe->settings, name, text);
        free(text);
    }
    return status;
}

void recipe_free(Recipe *recipe) {
    free(recipe->entry);
    free(recipe->flags_file);
    settings_free(&recipe->settings);
    *recipe = (Recipe){0};
}
