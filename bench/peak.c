// Runs a command and prints its peak memory in KiB, as the last line of standard output. Linux
// counts the memory of a process from before its exec, so the parent has to be this small.
// usage: peak PROGRAM [ARGUMENT...]

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
    if (argc < 2) {
        fputs("usage: peak PROGRAM [ARGUMENT...]\n", stderr);
        return 2;
    }
    pid_t child = fork();
    if (child == 0) {
        execv(argv[1], argv + 1);
        perror(argv[1]);
        return 1;
    }
    int status = 0;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0)
        return 1;
    printf("\n%ld\n", usage.ru_maxrss);
    return 0;
}
