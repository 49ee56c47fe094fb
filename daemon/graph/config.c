#include "daemon/graph/config.h"

Config *config_new(struct Plan *plan, const char *folder) {
    Config *config = memory_new(sizeof *config);
    config->plan = plan;
    outdir_init(&config->outdir, folder);
    return config;
}

void config_free(Config *config) {
    map_each (Target, target, &config->targets)
        target_free(target);
    map_free(&config->targets);
    map_free(&config->owners);
    array_free(&config->sorted);
    array_free(&config->sweeps);
    outdir_free(&config->outdir);
    free(config);
}

Target *config_target(Config *config, const char *key) {
    Target *target = map_get(&config->targets, slice_of(key));
    if (!target) {
        target = target_new(config, key);
        map_put(&config->targets, slice_of(target->key), target);
        config->unsorted = config->untidy = true;
    }
    return target;
}

static int compare_keys(const void *a, const void *b) {
    return strcmp((*(Target *const *)a)->key, (*(Target *const *)b)->key);
}

const Targets *config_targets(Config *config) {
    if (config->unsorted) {
        config->sorted.count = 0;
        map_each (Target, target, &config->targets)
            array_push(&config->sorted, target);
        array_sort(&config->sorted, compare_keys);
        config->unsorted = false;
    }
    return &config->sorted;
}

void config_remove(Config *config, Target *target) {
    target_free(map_remove(&config->targets, slice_of(target->key)));
    config->unsorted = config->untidy = true;
}

void *paths_cover(const Map *paths, Slice path) {
    for (;;) {
        void *value = map_get(paths, path);
        if (value || !path.size)
            return value;
        const char *slash = memrchr(path.data, '/', path.size);
        path.size = slash ? (size_t)(slash - path.data) : 0;
    }
}
