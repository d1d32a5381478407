#include "gateway/cli/command.h"

#include <err.h>
#include <stdlib.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

int command_failed(const struct fault *fault)
{
    warnx("%s", fault->detail);
    return EXIT_FAILURE;
}

const char *command_input_path(const char *argument)
{
    return text_equal(argument, "-") ? "/dev/stdin" : argument;
}

const char *command_default_dir(void)
{
    static const char *const usual[] = { ".demo", SERVICE_FOLDER };
    const char *dir = getenv("SMCGW_DIR");
    for (size_t i = 0; !dir && i < COUNT_OF(usual); i++)
        if (access(usual[i], F_OK) == 0)
            dir = usual[i];
    return dir;
}
