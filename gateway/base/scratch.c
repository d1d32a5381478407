#include "gateway/base/scratch.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gateway/base/text.h"

enum smc_err scratch_open(struct scratch *scratch, struct reader content, struct fault *fault)
{
    int fd = memfd_create("smcgw", MFD_CLOEXEC);
    *scratch = (struct scratch){ 0 };
    if (fd < 0 ||
        (content.left && pwrite(fd, content.next, content.left, 0) != (ssize_t)content.left)) {
        fault_describe(fault, SMC_ERR_SYSTEM, NULL, "no file in memory: %s", strerror(errno));
        if (fd >= 0)
            close(fd);
        return SMC_ERR_SYSTEM;
    }
    scratch->fd = fd;
    TEXT_FORMAT(scratch->path, "/proc/self/fd/%d", fd);
    return SMC_OK;
}

void scratch_close(struct scratch *scratch)
{
    if (*scratch->path)
        close(scratch->fd);
    *scratch = (struct scratch){ 0 };
}

size_t scratch_size(const struct scratch *scratch)
{
    struct stat status;
    return fstat(scratch->fd, &status) == 0 ? (size_t)status.st_size : 0;
}
