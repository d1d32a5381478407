#include "gateway/cli/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/config/state_files.h"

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

enum smc_err lock_make_dir(const char *dir, struct fault *fault)
{
    char *parent = memory_text(dir);
    for (char *slash = parent; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (slash[strspn(slash + 1, "/") + 1])
            mkdir(parent, 0777);
        *slash = '/';
    }
    free(parent);
    struct stat info;
    if ((mkdir(dir, 0700) != 0 && errno != EEXIST) || stat(dir, &info) != 0)
        return fault_set(fault, SMC_ERR_SYSTEM, "dir", "cannot make the folder %s: %m", dir);
    if (!S_ISDIR(info.st_mode))
        return fault_set(fault, SMC_ERR_INVALID, "dir", "%s is not a folder", dir);
    return SMC_OK;
}

enum smc_err lock_dir(const char *dir, struct fault *fault)
{
    char *path = memory_format("%s/" STATE_PID_FILE, dir);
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

/* A holder in another container has written an id that means something else here. */
static bool is_one_of_ours(pid_t pid)
{
    char path[32];
    struct writer name = { 0 };
    TEXT_FORMAT(path, "/proc/%d/comm", (int)pid);
    bool ours = !file_read(path, 64, &name, NULL) && text_equal(writer_string(&name), "smcgw\n");
    writer_free(&name);
    return ours && pid != getpid();
}

enum smc_err lock_find_holder(const char *dir, pid_t *out, struct fault *fault)
{
    char holder[16] = "", *path = memory_format("%s/" STATE_PID_FILE, dir);
    int fd = open(path, O_RDONLY | O_NOFOLLOW | O_CLOEXEC), opening = errno;
    free(path);
    if (fd < 0 && opening != ENOENT)
        return fault_set(fault, SMC_ERR_SYSTEM, "dir", "cannot read in %s: %s", dir,
                         strerror(opening));
    int64_t pid = 0;
    bool held = fd >= 0 && flock(fd, LOCK_SH | LOCK_NB) != 0 &&
                read(fd, holder, sizeof holder - 1) > 0 &&
                text_to_int(text_trim(holder), 1, INT32_MAX, &pid);
    if (fd >= 0)
        close(fd);
    if (!held)
        return fault_set(fault, SMC_ERR_UNAVAILABLE, "dir", "no centre is running in %s", dir);
    if (!is_one_of_ours((pid_t)pid))
        return fault_set(fault, SMC_ERR_UNSUPPORTED, "dir",
                         "the centre in %s cannot be seen from here; run this in its container",
                         dir);
    *out = (pid_t)pid;
    return SMC_OK;
}
