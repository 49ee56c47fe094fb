// The data of the completion scripts. What they do with it is in their templates.
#include "packaging/describe/describe.h"

// Calls `add` for each way to spell each flag of the command.
static void spellings_add(Buffer *text, const Command *command,
                          void (*add)(Buffer *text, const Flag *flag, const char *spelling)) {
    CommandFlags flags = command_flags(command);
    array_each (row, &flags) {
        char *spelling = flag_spelling(row->flag);
        add(text, row->flag, spelling);
        if (row->flag->name && row->flag->letter)
            add(text, row->flag, (char[]){'-', row->flag->letter, '\0'});
        free(spelling);
    }
    array_free(&flags);
}

static void bash_flag_add(Buffer *text, const Flag *flag, const char *spelling) {
    if (flag_is_one_word(flag))
        buffer_format(text, " '%s%s:'", spelling, flag->argument);
    else
        buffer_format(text, " '%s:%s'", spelling, flag->argument ? flag->argument : "");
}

void describe_bash(Buffer *text) {
    buffer_add_string(text, "    commands=(");
    for (const Command *const *command = COMMANDS; *command; command++)
        buffer_format(text, " %s", (*command)->name);
    buffer_add_string(text, " )\n    case $1 in\n");
    for (const Command *const *command = COMMANDS; *command; command++) {
        buffer_format(text, "    %s) flags=(", (*command)->name);
        spellings_add(text, *command, bash_flag_add);
        buffer_add_string(text, " ) ;;\n");
    }
    buffer_add_string(text, "    esac\n");
}

// Within double quotes, and then within a specification of _arguments or _describe.
static void zsh_text_add(Buffer *text, const char *plain) {
    Buffer once = {0};
    escaped_add(&once, slice_of(plain), "[]:\\", "\\");
    escaped_add(text, buffer_slice(&once), "\"$`\\", "\\");
    buffer_free(&once);
}

static void zsh_action_add(Buffer *text, const char *argument) {
    if (string_equal(argument, "DIR") || string_equal(argument, "FILE")) {
        buffer_add_string(text, argument[0] == 'D' ? "_files -/" : "_files");
    } else if (strchr(argument, '|')) {
        buffer_add_char(text, '(');
        for (const char *c = argument; *c; c++)
            buffer_add_char(text, (char)(*c == '|' ? ' ' : *c));
        buffer_add_char(text, ')');
    }
}

static void zsh_flag_add(Buffer *text, const Flag *flag, const char *spelling) {
    bool has_argument = flag->argument && !flag_is_one_word(flag);
    const char *joint = !flag->argument      ? ""
                        : !has_argument      ? flag->argument
                        : spelling[1] == '-' ? "="
                                             : "+";
    buffer_format(text, "      \"%s%s%s[", has_argument ? "*" : "", spelling, joint);
    zsh_text_add(text, flag->help);
    buffer_add_char(text, ']');
    if (has_argument) {
        buffer_add_char(text, ':');
        zsh_text_add(text, flag->argument);
        buffer_add_char(text, ':');
        zsh_action_add(text, flag->argument);
    }
    buffer_add_string(text, "\"\n");
}

void describe_zsh(Buffer *text) {
    buffer_add_string(text, "commands=(\n");
    for (const Command *const *command = COMMANDS; *command; command++) {
        buffer_format(text, "  \"%s:", (*command)->name);
        zsh_text_add(text, (*command)->summary);
        buffer_add_string(text, "\"\n");
    }
    buffer_add_string(text, ")\ncase $words[2] in\n");
    for (const Command *const *command = COMMANDS; *command; command++) {
        buffer_format(text, "  %s)\n    flags=(\n", (*command)->name);
        spellings_add(text, *command, zsh_flag_add);
        buffer_add_string(text, "    ) ;;\n");
    }
    buffer_add_string(text, "esac\n");
}
