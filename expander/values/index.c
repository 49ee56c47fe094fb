#include "expander/values/index.h"

#include <inttypes.h>

#include "base/suggest.h"
#include "expander/values/arithmetic.h"
#include "expander/values/compare.h"
#include "expander/values/print.h"

typedef struct {
    Value target;
    size_t length; // in units
    Value picked;
    Slice rest;       // of a string, from the unit that was picked last,
    int64_t position; // which is this one
} Picker;

// A byte that is not UTF-8 is a unit of its own.
static size_t unit_size(const Runtime *rt, Slice text) {
    bool is_wide = rt->dialect.character_strings && text.data[0] & 0x80;
    size_t size = is_wide ? slice_utf8_length(text) : 1;
    return size ? size : 1;
}

// Moves past at most `most` characters, and returns how many there were.
static size_t characters_skip(const Runtime *rt, Slice *text, uint64_t most) {
    size_t count = 0;
    while (count < most && text->size) {
        uint64_t word = UINT64_MAX;
        if (text->size >= sizeof word && most - count >= sizeof word)
            memcpy(&word, text->data, sizeof word);
        bool is_ascii = !(word & UINT64_C(0x8080808080808080));
        size_t size = is_ascii ? sizeof word : unit_size(rt, *text);
        count += is_ascii ? size : 1;
        *text = (Slice){text->data + size, text->size - size};
    }
    return count;
}

Slice text_skip(const Runtime *rt, Slice text, uint64_t count) {
    if (rt->dialect.character_strings) {
        characters_skip(rt, &text, count);
        return text;
    }
    size_t size = count < text.size ? count : text.size;
    return (Slice){text.data + size, text.size - size};
}

size_t text_length(const Runtime *rt, Slice text) {
    return rt->dialect.character_strings ? characters_skip(rt, &text, UINT64_MAX) : text.size;
}

static Slice text_first_unit(const Runtime *rt, Slice text) {
    return (Slice){text.data, text.size ? unit_size(rt, text) : 0};
}

Value string_to_units(Runtime *rt, Slice text) {
    Value units = value_empty(VALUE_LIST);
    bool made = true;
    for (; made && text.size; text = text_skip(rt, text, 1))
        made = value_push(rt, &units, value_string(rt, text_first_unit(rt, text)));
    return value_finish(rt, units, made);
}

static bool position_read(Runtime *rt, Value index, Value target, size_t length,
                          int64_t *position) {
    if (!number_to_whole(rt, index, "an index", position))
        return false;
    bool may_pass = target.kind == VALUE_STRING && rt->dialect.index_past_string;
    if (*position >= 1 && (uint64_t)*position <= length + may_pass)
        return true;
    return runtime_fail(rt, "index %" PRId64 " is out of range for %s of length %zu%s", *position,
                        value_kind_name(target), length,
                        *position < 1 ? "; indices start at 1" : "");
}

static bool picker_take_unit(Runtime *rt, Picker *picker, int64_t position) {
    if (position < picker->position)
        *picker =
            (Picker){picker->target, picker->length, picker->picked, value_text(picker->target), 1};
    uint64_t distance = (uint64_t)(position - picker->position);
    picker->rest = text_skip(rt, picker->rest, distance);
    picker->position = position;
    return text_count_work(rt, distance) &&
           value_add_text(rt, &picker->picked, text_first_unit(rt, picker->rest));
}

static bool picker_take(Runtime *rt, Picker *picker, Value index) {
    int64_t position;
    if (!position_read(rt, index, picker->target, picker->length, &position))
        return false;
    if (picker->target.kind == VALUE_STRING)
        return picker_take_unit(rt, picker, position);
    Value item = value_item(picker->target, (size_t)position - 1);
    return value_push(rt, &picker->picked, value_retain(item));
}

static Value value_gather(Runtime *rt, Value target, const Value *indices, size_t count) {
    Picker picker = {target, target.count, value_empty(target.kind), .position = INT64_MAX};
    bool made = true;
    if (target.kind == VALUE_STRING && rt->dialect.character_strings) {
        made = text_count_work(rt, target.count);
        picker.length = text_length(rt, value_text(target));
    }
    for (size_t i = 0; made && i < count; i++) {
        bool is_list = indices[i].kind == VALUE_LIST;
        for (size_t j = 0; made && j < (is_list ? indices[i].count : 1); j++)
            made = picker_take(rt, &picker, is_list ? value_item(indices[i], j) : indices[i]);
    }
    Value picked = value_finish(rt, picker.picked, made);
    if (!value_is_sequence(picked) || picked.count != 1 || rt->dialect.slices_stay_lists)
        return picked;
    Value only = value_retain(value_item(picked, 0));
    value_release(rt, picked);
    return only;
}

static Value dictionary_index(Runtime *rt, Value dictionary, const Value *keys, size_t count) {
    if (count != 1 || keys->kind != VALUE_STRING)
        return value_fail(rt, "a dictionary takes one string as its index");
    Value found = dictionary_get(rt, dictionary, *keys);
    if (found.kind || !runtime_work(rt, dictionary.count))
        return value_retain(found);
    Suggestion near = {.word = value_text(*keys)};
    for (size_t i = 0; i < dictionary.count; i += 2)
        suggestion_offer(&near, value_text(value_item(dictionary, i)));
    Preview key = value_preview(rt, *keys);
    if (near.best.size)
        return value_fail(rt, "no key %s; did you mean \"%.*s\"?", key.text, SLICE_ARGS(near.best));
    return value_fail(rt, "no key %s in %s", key.text, value_preview(rt, dictionary).text);
}

Value value_index(Runtime *rt, Value target, const Value *indices, size_t count) {
    if (count == 0)
        return value_retain(target);
    if (target.kind == VALUE_DICTIONARY)
        return dictionary_index(rt, target, indices, count);
    if (target.kind != VALUE_STRING && !value_is_sequence(target))
        return value_fail(rt, "%s cannot be indexed", value_kind_name(target));
    if (target.kind == VALUE_STRING || count > 1 || indices->kind == VALUE_LIST)
        return value_gather(rt, target, indices, count);
    int64_t position;
    if (!position_read(rt, *indices, target, target.count, &position))
        return NO_VALUE;
    return value_retain(value_item(target, (size_t)position - 1));
}
