// The command that solves a scenario: the user's own, or the one that --dynare makes.
#pragma once

#include "client/run/job.h"

typedef enum { ENGINE_COMMAND, ENGINE_OCTAVE, ENGINE_MATLAB } Engine;

typedef struct {
    Engine engine;
    Strings words; // the command, or else the options for Dynare; with {name} and {file} in them
    char *version; // Dynare's, once solver_probe has asked
    char *origin;  // the folder that `run` was called in
    bool headless; // there is no display
} Solver;

// Makes sure that the solver can start in the job's folder, and learns Dynare's version. Returns
// NULL, or a message to be freed.
char *solver_probe(Solver *solver, const Job *job);
// Adds the words to execute for a job.
void solver_command(const Solver *solver, const Job *job, Strings *command);
// Of what the user asked for. It is the same with and without a display.
Hash solver_hash(const Solver *solver);
void solver_free(Solver *solver);
