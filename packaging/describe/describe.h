// The forms in which the tables of commands and flags are published. Each appends to `text`.
#pragma once

#include "client/help.h"

void describe_man(Buffer *text);
void describe_markdown(Buffer *text);
void describe_bash(Buffer *text);
void describe_zsh(Buffer *text);

// Adds `text` with `escape` before each of the `special` characters.
void escaped_add(Buffer *buffer, Slice text, const char *special, const char *escape);
