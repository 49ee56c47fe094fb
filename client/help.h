// The text of --help, made from the tables of commands and flags.
#pragma once

#include "client/command.h"

// The overview when `command` is NULL.
void help_show(const Command *command, FILE *file);
// As in "-o, --output DIR". To be freed.
char *flag_synopsis(const Flag *flag);
