#include "client/disk_inputs.h"

#include "base/suggest.h"
#include "client/facts.h"
#include "project/input_notes.h"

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

void disk_inputs_report_unread(DiskHost *disk) {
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

Status disk_inputs_open(DiskHost *disk) {
    disk->host.input = host_input;
    disk->host.is_forced = host_is_forced;
    disk->host.all_inputs = host_all_inputs;
    disk->has_facts = disk->recipe->as_built;
    Settings *settings = &disk->recipe->settings;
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
        disk->host.report(&disk->host, *diagnostic);
    array_free(&diagnostics);
    return valid ? STATUS_DONE : STATUS_USAGE;
}

void disk_inputs_close(DiskHost *disk) {
    map_free(&disk->names_read);
    map_free(&disk->names_defined);
    inputs_free(&disk->inputs);
    inputs_free(&disk->with_facts);
}
