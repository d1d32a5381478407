#include "gateway/cli/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

/* A holder that was killed a moment ago needs a little time to go. */
enum { DYING_HOLDER_MS = 500, RETRY_US = 10000 };

bool lock_descriptor(int fd, int64_t wait_ms)
{
    int64_t deadline_ms = clock_steady_ms() + wait_ms;
    while (flock(fd, LOCK_EX | LOCK_NB) != 0) {
        if (errno != EWOULDBLOCK || clock_steady_ms() >= deadline_ms)
            return false;
        usleep(RETRY_US);
    }
    return true;
}

enum smc_err lock_dir(const char *dir, struct fault *fault)
{
    char *path = memory_format("%s/smcgw.pid", dir);
    int fd = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0644);
    free(path);
    if (fd >= 0 && lock_descriptor(fd, DYING_HOLDER_MS) && ftruncate(fd, 0) == 0 &&
        dprintf(fd, "%d\n", getpid()) > 0)
        return SMC_OK;

    char holder[16] = "";
    enum smc_err err;
    if (errno == EWOULDBLOCK && read(fd, holder, sizeof holder - 1) >= 0)
        err = fault_set(fault, SMC_ERR_CONFLICT, "dir", "already running as process %s in %s",
                        text_trim(holder), dir);
    else
        err = fault_set(fault, SMC_ERR_SYSTEM, "dir", "cannot write in %s: %m", dir);
    if (fd >= 0)
        close(fd);
    return err;
}
