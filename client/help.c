#include "client/help.h"

#include <ctype.h>

enum { WIDTH = 80, HELP_COLUMN = 26 };

bool flag_is_one_word(const Flag *flag) {
    return !flag->name && flag->argument && islower((unsigned char)flag->argument[0]);
}

char *flag_synopsis(const Flag *flag) {
    Buffer text = {0};
    if (flag->letter)
        buffer_format(&text, "-%c%s", flag->letter, flag->name ? ", " : "");
    if (flag->name)
        buffer_format(&text, "--%s", flag->name);
    if (flag->argument)
        buffer_format(&text, "%s%s", flag_is_one_word(flag) ? "" : " ", flag->argument);
    return buffer_take(&text);
}

// Fills lines with the words of `text`. The first line is already `indent` columns long.
static void words_fill(FILE *file, Slice text, int indent) {
    int column = indent;
    for (Slice word; slice_split(&text, ' ', &word);) {
        if (column > indent && column + 1 + (int)word.size > WIDTH)
            column = fprintf(file, "\n%*s", indent, "") - 1;
        column += fprintf(file, "%s%.*s", column > indent ? " " : "", SLICE_ARGS(word));
    }
    fputc('\n', file);
}

static void row_show(FILE *file, const char *left, const char *right, int column) {
    int used = fprintf(file, "  %s", left);
    if (used + 2 > column)
        used = fprintf(file, "\n") - 1;
    fprintf(file, "%*s", column - used, "");
    words_fill(file, slice_of(right), column);
}

static void overview_show(FILE *file) {
    fputs("usage: modmacro COMMAND [FLAG...] [OPERAND...]\n\n"
          "Expand the macros of Dynare and continuo model files, and keep the results fresh.\n\n"
          "Commands:\n",
          file);
    for (const Command *const *command = COMMANDS; *command; command++)
        row_show(file, (*command)->name, (*command)->summary, 12);
    fputs("\nStart with 'modmacro build' in a folder of models. 'modmacro COMMAND --help'\n"
          "shows a command's flags.\n\n"
          "Exit status: 0 done, 1 a scenario failed, 2 a wrong call, 3 the machine failed.\n",
          file);
}

static void flags_show(const Command *command, FILE *file) {
    CommandFlags flags = command_flags(command);
    array_each (row, &flags) {
        if (row == flags.items || row->group != row[-1].group)
            fprintf(file, "\n%s:\n", flag_group_title(row->group));
        char *synopsis = flag_synopsis(row->flag);
        row_show(file, synopsis, row->flag->help, HELP_COLUMN);
        free(synopsis);
    }
    array_free(&flags);
}

void help_show(const Command *command, FILE *file) {
    if (!command) {
        overview_show(file);
        return;
    }
    fprintf(file, "usage: modmacro %s [FLAG...]%s%s\n\n%s.\n", command->name,
            command->operands ? " " : "", command->operands ? command->operands : "",
            command->summary);
    for (Slice rest = slice_of(command->details ? command->details : ""), paragraph;
         slice_split(&rest, '\n', &paragraph);) {
        fputc('\n', file);
        words_fill(file, paragraph, 0);
    }
    flags_show(command, file);
}
