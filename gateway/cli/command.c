#include "gateway/cli/command.h"

#include <err.h>
#include <libgen.h>
#include <limits.h>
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

char *command_sibling_path(const char *name)
{
    char self[PATH_MAX] = "";
    if (readlink("/proc/self/exe", self, sizeof self - 1) < 0)
        err(EXIT_FAILURE, "/proc/self/exe");
    return memory_format("%s/smcgw-%s", dirname(self), name);
}
