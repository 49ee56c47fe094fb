#include "daemon/graph/profile.h"

#include "base/file.h"
#include "base/path.h"

Hash profile_key(const Defaults *defaults, const Strings *words) {
    Hash key = hash_extend((Hash){0, (uint64_t)defaults->flags_error}, defaults->flags_file);
    key = hash_extend(key, slice_of(defaults->date ? defaults->date : ""));
    key = hash_extend(key, slice_of(defaults->user ? defaults->user : ""));
    return hash_extend_strings(key, words);
}

static Hash options_of(const Settings *settings) {
    bool switches[] = {settings->line_markers, settings->warnings_fail, settings->model.check};
    Hash options =
        hash_extend(hash_of(SLICE_OVER(switches)), SLICE_OVER(settings->language.dialect));
    options = hash_extend(options, SLICE_OVER(settings->language.limits));
    return hash_extend_strings(options, &settings->model.params);
}

Profile *profile_new(const Defaults *defaults, const Strings *words) {
    Profile *profile = memory_new(sizeof *profile);
    Settings *settings = &profile->settings;
    bool read =
        settings_read(settings, defaults->root, defaults->flags_file, words, &profile->diagnostics);
    if (defaults->flags_error) {
        char *path = path_join(defaults->root, FLAGS_FILE);
        array_push(&profile->diagnostics,
                   diagnostic_new(SEVERITY_ERROR, path, 0, "cannot read it: %s",
                                  file_error(defaults->flags_error)));
        free(path);
        read = false;
    }
    if (defaults->date)
        settings_add_fact(settings, "__DATE__", defaults->date);
    if (defaults->user)
        settings_add_fact(settings, "__USER__", defaults->user);
    profile->broken = !read || !inputs_evaluate(&settings->bindings, &settings->language,
                                                &profile->inputs, &profile->diagnostics);
    profile->key = profile_key(defaults, words);
    profile->options = options_of(settings);
    return profile;
}

void profile_free(Profile *profile) {
    if (!profile)
        return;
    settings_free(&profile->settings);
    inputs_free(&profile->inputs);
    diagnostics_free(&profile->diagnostics);
    free(profile);
}
