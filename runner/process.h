// Child processes. No shell is involved, so no argument is ever read as anything but text.
#pragma once

#include <sys/types.h>

#include "base/buffer.h"
#include "base/text.h"

// A new list with copies of the words, which the caller may add to and must free.
#define COMMAND_OF(...) command_of((const char *const[]){__VA_ARGS__, NULL})
Strings command_of(const char *const *words);

typedef struct {
    const Strings *command;
    const char *folder;         // NULL for the working directory
    int output, errors;         // descriptors; the input is empty
    int inherited;              // one more descriptor for it to hold, or -1
    const Strings *environment; // NAME=VALUE to set, or NAME to remove; may be NULL
} Launch;

// Starts a process that leads a group of its own, and is told to end if this one dies. Returns -1
// and sets errno on failure; a program that cannot be executed says so and exits with 127.
pid_t process_start(const Launch *launch);
// Renumbers a descriptor that a solver is to inherit. Octave numbers its files by their
// descriptors, so a low one would show in a run's results.
void descriptor_raise(int *fd);
// A result of waitpid as a shell reports it: EXIT_SIGNALLED + N for signal N.
enum { EXIT_SIGNALLED = 128 };
int process_exit_status(int wait_status);
// Runs a command to its end and returns its exit status.
int process_capture(const Strings *command, Buffer *output, Buffer *errors);
// The same in another folder; NULL is the working directory.
int process_capture_in(const char *folder, const Strings *command, Buffer *output, Buffer *errors);
// Whether `program`, which is searched in PATH unless it has a slash, can be executed.
bool program_exists(const char *program);
// Its path, to be freed; NULL when it cannot.
char *program_locate(const char *program);
