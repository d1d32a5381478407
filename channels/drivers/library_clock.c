#include "channels/drivers/library_clock.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>

#include "gateway/base/clock.h"
#include "gateway/base/text.h"

static bool wants_steady_time(void *caller)
{
    struct dl_find_object found;
    if (_dl_find_object(caller, &found) != 0)
        return false;
    const char *file = basename(found.dlfo_link_map->l_name);
    return text_starts_with(file, "libpri.so") || text_starts_with(file, "libre.so");
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved. */
__attribute__((visibility("default"))) int gettimeofday(struct timeval *restrict out,
                                                        void *restrict zone)
{
    struct timespec now;
    clock_gettime(wants_steady_time(__builtin_return_address(0)) ? CLOCK_MONOTONIC : CLOCK_REALTIME,
                  &now);
    TIMESPEC_TO_TIMEVAL(out, &now);
    if (zone)
        memset(zone, 0, sizeof(struct timezone));
    return 0;
}

int64_t library_clock_ms(void)
{
    return clock_steady_ms();
}

void library_clock_link(void)
{
}
