#include "daemon/server/project.h"

#include <errno.h>

#include "base/parallel.h"
#include "daemon/server/keeper.h"

struct Project {
    Keeper keeper;
    pthread_t thread;
    atomic_bool retired;
};

static void *run(void *argument) {
    Project *project = argument;
    while (keeper_turn(&project->keeper))
        continue;
    project->retired = true;
    shared_wake(project->keeper.workspace.shared);
    return NULL;
}

static void project_free(Project *project) {
    keeper_free(&project->keeper);
    free(project);
}

Project *project_start(Shared *shared, const char *root, const Goals *watched) {
    Project *project = memory_new(sizeof *project);
    keeper_init(&project->keeper, shared, root, watched);
    int error = thread_start(&project->thread, run, project);
    if (!error)
        return project;
    project_free(project);
    errno = error;
    return NULL;
}

void project_end(Project *project) {
    inbox_close(&project->keeper.inbox);
    pthread_join(project->thread, NULL);
    project_free(project);
}

const char *project_root(const Project *project) {
    return project->keeper.workspace.root;
}

bool project_submit(Project *project, Request *request) {
    return inbox_add_request(&project->keeper.inbox, request);
}

bool project_has_retired(const Project *project) {
    return project->retired;
}

void project_describe(Project *project, Buffer *lines) {
    board_read(&project->keeper.board, project->keeper.workspace.root, lines);
}
