// NAME=EXPR, as -D takes it.
#include "expander/eval/evaluate.h"
#include "expander/syntax/parser.h"

bool given_name(Machine *m, Slice *text, Slice *name) {
    size_t size = 0;
    *text = slice_trim(*text);
    while (size < text->size &&
           (is_name_start(text->data[size]) || (size && is_digit(text->data[size]))))
        size++;
    *name = (Slice){text->data, size};
    *text = slice_trim((Slice){text->data + size, text->size - size});
    bool is_boolean = slice_is_word(*name, "true") || slice_is_word(*name, "false");
    return (size && !is_boolean && (text->size == 0 || strchr("=(", *text->data))) ||
           runtime_fail(&m->rt, "expected a name of letters, digits and _, then = and a value");
}

// What is left of a string such as "peg", "2011M12" or "data/us.csv" when the shell takes its
// quotes.
static bool is_word(Slice text) {
    for (size_t i = 0; i < text.size; i++) {
        char c = text.data[i];
        if (!is_name_start(c) && !is_digit(c) && !(c & 0x80) && !strchr("./-", c))
            return false;
    }
    return true;
}

static File *fragment_of(Machine *m, Slice text) {
    return machine_fragment(
        m, source_parse_fragment(text, FRAGMENT_EXPRESSION, &m->rt.dialect, &m->rt.limits));
}

static void given_evaluate_text(Machine *m, Slice text, Span span, Given *given) {
    File *fragment = fragment_of(m, text);
    if (!fragment)
        return;
    const Source *source = fragment->source;
    given->mask = source->flaw.message ? 0 : source->statements->value->mask;
    bool may_be_word = is_word(text) && (source->flaw.message || source->name_count);
    m->attempts += may_be_word;
    given->value = evaluate_fragment(m, fragment);
    m->attempts -= may_be_word;
    given->is_word = may_be_word && m->rt.trouble == TROUBLE_ERROR;
    if (!given->is_word)
        return;
    machine_recover(m);
    given->value = value_string(&m->rt, text);
    Preview name = text_preview(given->name), word = text_preview(text);
    machine_warn(m, span, "%s is no expression, so %s becomes the string \"%s\"; -S %s=%s says so",
                 word.text, name.text, word.text, name.text, word.text);
}

bool given_evaluate(Machine *m, Slice text, Span span, Given *given) {
    Slice rest = text;
    *given = (Given){0};
    if (!given_name(m, &rest, &given->name))
        return false;
    Slice value = rest.size ? slice_trim((Slice){rest.data + 1, rest.size - 1}) : SLICE("true");
    if (rest.size && *rest.data == '(') {
        char *definition = string_format("@#define %.*s", SLICE_ARGS(text));
        given->value = evaluate_fragment(m, fragment_of(m, slice_of(definition)));
        free(definition);
    } else if (value.size == 0) {
        runtime_fail(&m->rt, "the value is missing; -S binds an empty string");
    } else {
        given_evaluate_text(m, value, span, given);
    }
    return given->value.kind;
}
