#include "project/products.h"

#include <ctype.h>

#include "base/file.h"
#include "base/path.h"
#include "base/wire.h"
#include "project/file_kinds.h"
#include "project/layout.h"
#include "project/records_file.h"

// The products of one scenario, so that they can be withdrawn when it has run again.
typedef struct Made {
    Product product;
    struct Made *next;
} Made;

static void product_add(AreaProducts *area, Product product) {
    Made *made = arena_new(&area->arena, sizeof *made);
    *made = (Made){product, map_get(&area->by_scenario, slice_of(product.scenario))};
    map_put(&area->by_scenario, slice_of(product.scenario), made);
    Product *first = map_get(&area->by_path, slice_of(product.path)), **place = &first;
    while (*place && (*place)->started > product.started)
        place = &(*place)->earlier;
    made->product.earlier = *place;
    *place = &made->product;
    map_put(&area->by_path, slice_of(first->path), first);
}

static void product_withdraw(AreaProducts *area, const Product *product) {
    Product *first = map_remove(&area->by_path, slice_of(product->path)), **place = &first;
    while (*place && *place != product)
        place = &(*place)->earlier;
    *place = product->earlier;
    if (first)
        map_put(&area->by_path, slice_of(first->path), first);
}

static void head_read(Slice line, Product *product) {
    json_t *head = json_loadb(line.data, line.size, 0, NULL);
    const char *command = json_string_value(json_object_get(head, "command"));
    hash_parse(slice_of(command ? command : ""), &product->command);
    product->started = json_number_value(json_object_get(head, "started"));
    product->seconds = json_number_value(json_object_get(head, "seconds")) +
                       json_number_value(json_object_get(head, "earlier_seconds"));
    json_decref(head);
}

// A folder of records keeps its old spelling after a rename. The run wrote `folder` in the new one.
static void name_respell(char *name, const char *folder) {
    for (; *name && tolower((unsigned char)*name) == tolower((unsigned char)*folder); name++)
        *name = *folder++;
}

static void spelling_add(AreaProducts *area, const char *path) {
    char *lower = string_lower(path);
    map_put(&area->spellings, slice_of(arena_string(&area->arena, slice_of(lower))), (char *)path);
    free(lower);
}

static void scenario_load(const ProductIndex *index, AreaProducts *area, const char *scenario) {
    RecordsFile records = records_file_read(index->output_folder, scenario, index->revalidator);
    const char *folder = records.folder;
    char *name = arena_string(&area->arena, slice_of(scenario));
    if (folder && index->ignores_case)
        name_respell(name, folder);
    Product product = {.scenario = name};
    Slice head = {0}; // of the record that the line is in, until a product needs it
    for (Slice line; slice_split(&records.records, '\n', &line);) {
        RunFile file = {0};
        if (slice_starts_with(line, SLICE("{")))
            head = line;
        else if (run_file_parse(line, &file) && !run_file_is_input(&file)) {
            if (head.size)
                head_read(head, &product);
            head.size = 0;
            string_replace(&file.path, path_join_clean(folder, file.path));
            product.path = arena_string(&area->arena, slice_of(file.path));
            product.hash = file.hash;
            product.kind = file.kind;
            product_add(area, product);
            if (index->ignores_case)
                spelling_add(area, product.path);
        }
        free(file.path);
    }
    records_file_free(&records);
}

// `folder` starts from the folder of the records.
static void shared_load(ProductIndex *index, const char *folder) {
    char *absolute = layout_records(index->output_folder, folder, "");
    Strings names = {0};
    revalidate(index->revalidator, absolute);
    file_list(absolute, &names);
    array_each (name, &names) {
        char *path = path_join(folder, *name);
        const char *ending = path_extension(path);
        if (string_equal(ending, RECORDS_ENDING)) {
            path[ending - path] = '\0';
            scenario_load(index, &index->shared, path);
        } else if (string_equal(ending, FORMAT_1_ENDING)) {
            index->shared.has_format_1 = true;
        } else if (!file_is(path, FILE_SWEEP)) {
            shared_load(index, path);
        }
        free(path);
    }
    strings_free(&names);
    free(absolute);
}

static void area_free(AreaProducts *area) {
    free(area->area);
    map_free(&area->by_path);
    map_free(&area->by_scenario);
    map_free(&area->spellings);
    arena_free(&area->arena);
    *area = (AreaProducts){0};
}

static AreaProducts *area_load(ProductIndex *index, const char *path) {
    Slice name = layout_area(path);
    AreaProducts *area = name.size ? &index->point : &index->shared;
    if (area->area && slice_equal(slice_of(area->area), name))
        return area;
    area_free(area);
    area->area = slice_copy(name);
    if (name.size)
        scenario_load(index, area, area->area);
    else
        shared_load(index, "");
    return area;
}

const Product *products_find(ProductIndex *index, const char *path) {
    const AreaProducts *area = area_load(index, path);
    const Product *product = map_get(&area->by_path, slice_of(path));
    if (product || !area->spellings.count)
        return product;
    char *lower = string_lower(path);
    const char *spelt = map_get(&area->spellings, slice_of(lower));
    free(lower);
    return spelt ? map_get(&area->by_path, slice_of(spelt)) : NULL;
}

const Map *products_of_area(ProductIndex *index, const char *path) {
    return &area_load(index, path)->by_path;
}

bool products_are_unknown(ProductIndex *index, const char *path) {
    return !layout_area(path).size && area_load(index, path)->has_format_1;
}

void products_update(ProductIndex *index, const char *scenario) {
    area_free(&index->point);
    AreaProducts *area = &index->shared;
    if (!area->area || layout_area(scenario).size)
        return;
    for (Made *made = map_remove(&area->by_scenario, slice_of(scenario)); made; made = made->next)
        product_withdraw(area, &made->product);
    scenario_load(index, area, scenario);
}

void products_free(ProductIndex *index) {
    area_free(&index->shared);
    area_free(&index->point);
}
