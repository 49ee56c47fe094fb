// The man page and the reference page. They say the same: each command with its own flags, and
// then each group of shared flags once.
#include <ctype.h>

#include "packaging/describe/describe.h"

typedef struct {
    const char *section[2], *command[2], *paragraph[2]; // what goes before and after each
    const char *flags, *flag[3];                        // before a list; around a flag's two parts
    void (*add_title)(Buffer *text, Slice title);
    void (*add_prose)(Buffer *text, Slice prose);
    void (*add_code)(Buffer *text, Slice code);
} Markup;

static void piece_add(Buffer *text, const char *const around[2], void (*add)(Buffer *, Slice),
                      Slice piece) {
    buffer_add_string(text, around[0]);
    add(text, piece);
    buffer_add_string(text, around[1]);
}

static void flags_add(Buffer *text, const Markup *markup, const Command *command, unsigned group) {
    CommandFlags flags = command_flags(command);
    size_t count = 0;
    array_each (row, &flags) {
        if (row->group != group)
            continue;
        buffer_add_string(text, count++ ? "" : markup->flags);
        char *synopsis = flag_synopsis(row->flag);
        piece_add(text, markup->flag, markup->add_code, slice_of(synopsis));
        markup->add_prose(text, slice_of(row->flag->help));
        buffer_add_string(text, markup->flag[2]);
        free(synopsis);
    }
    array_free(&flags);
}

static void command_add(Buffer *text, const Markup *markup, const Command *command) {
    static const char *const SHARED[] = {
        [TAKES_SETTINGS] = "\nIt takes the settings.",
        [TAKES_PROJECT] = "\nIt takes the project flags.",
        [TAKES_SETTINGS | TAKES_PROJECT] = "\nIt takes the project flags and the settings.",
    };
    const char *shared = SHARED[command->takes & (TAKES_SETTINGS | TAKES_PROJECT)];
    char *title = string_format("%s %s", command->name, command->operands ? command->operands : "");
    char *prose = string_format("%s. %s%s", command->summary,
                                command->details ? command->details : "", shared ? shared : "");
    piece_add(text, markup->command, markup->add_code, slice_trim(slice_of(title)));
    for (Slice rest = slice_of(prose), paragraph; slice_split(&rest, '\n', &paragraph);)
        piece_add(text, markup->paragraph, markup->add_prose, slice_trim(paragraph));
    flags_add(text, markup, command, GROUP_OWN);
    free(prose);
    free(title);
}

static void manual_add(Buffer *text, const Markup *markup) {
    static const unsigned GROUPS[] = {TAKES_PROJECT, TAKES_SETTINGS, GROUP_GENERAL};
    piece_add(text, markup->section, markup->add_title, SLICE("Commands"));
    for (const Command *const *command = COMMANDS; *command; command++)
        command_add(text, markup, *command);
    for (size_t i = 0; i < COUNT_OF(GROUPS); i++) {
        piece_add(text, markup->section, markup->add_title, slice_of(flag_group_title(GROUPS[i])));
        flags_add(text, markup, &(Command){.takes = GROUPS[i]}, GROUPS[i]);
    }
}

static void roff_add(Buffer *text, Slice plain) {
    buffer_add_string(text, "\\&"); // or a first '.' would start a request
    for (size_t i = 0; i < plain.size; i++) {
        const char *escape = plain.data[i] == '\\' ? "\\e" : plain.data[i] == '-' ? "\\-" : NULL;
        buffer_add(text, escape ? slice_of(escape) : (Slice){plain.data + i, 1});
    }
}

static void capitals_add(Buffer *text, Slice title) {
    for (size_t i = 0; i < title.size; i++)
        buffer_add_char(text, (char)toupper((unsigned char)title.data[i]));
}

void describe_man(Buffer *text) {
    manual_add(text, &(Markup){{".SH ", "\n"},
                               {".SS ", "\n"},
                               {".PP\n", "\n"},
                               "",
                               {".TP\n\\fB", "\\fR\n", ".\n"},
                               capitals_add,
                               roff_add,
                               roff_add});
}

static void markdown_add_prose(Buffer *text, Slice prose) {
    escaped_add(text, prose, "\\|*_<", "\\");
}

static void markdown_add_code(Buffer *text, Slice code) {
    escaped_add(text, code, "|", "\\");
}

void describe_markdown(Buffer *text) {
    manual_add(text, &(Markup){{"\n## ", "\n"},
                               {"\n### `", "`\n"},
                               {"\n", "\n"},
                               "\n| Flag | Meaning |\n|---|---|\n",
                               {"| `", "` | ", " |\n"},
                               markdown_add_prose,
                               markdown_add_prose,
                               markdown_add_code});
}
