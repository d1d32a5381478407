#include "gateway/cli/command.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/process.h"

int command_failed(const struct fault *fault)
{
    warnx("%s", fault->detail);
    return EXIT_FAILURE;
}

int command_misused(const char *command, const char *problem)
{
    if (problem)
        fprintf(stderr, "%s: %s\n", command, problem);
    fprintf(stderr, "Try `%s --help`.\n", command);
    return PROCESS_EXIT_USAGE;
}
