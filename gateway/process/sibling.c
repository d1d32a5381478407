#include "gateway/process/sibling.h"

#include <err.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "gateway/base/memory.h"

char *process_sibling_path(const char *name)
{
    char self[PATH_MAX] = "";
    if (readlink("/proc/self/exe", self, sizeof self - 1) < 0)
        err(EXIT_FAILURE, "/proc/self/exe");
    return memory_format("%s/smcgw-%s", dirname(self), name);
}
