#include "channels/drivers/loop/rendezvous.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { FILE_NAME_MAX = 80 }; /* what sun_path leaves after /proc/self/fd/N/ */

enum smc_err rendezvous_path(const struct config *config, char **path, struct fault *fault)
{
    const char *given = config->loop.socket;
    const char *slash = strrchr(given, '/');
    size_t name_len = strlen(slash ? slash + 1 : given);

    if (name_len == 0 || name_len > FILE_NAME_MAX)
        return fault_set(fault, SMC_ERR_INVALID, "loop.socket",
                         "loop.socket must end in a file name of 1 to %d bytes", FILE_NAME_MAX);
    if (given[0] != '/' && !config->dir[0])
        return fault_set(fault, SMC_ERR_INVALID, "loop.socket",
                         "give --dir, or an absolute path in loop.socket");
    *path = given[0] == '/' ? memory_text(given) : memory_format("%s/%s", config->dir, given);
    return SMC_OK;
}

static void close_keeping_errno(int fd)
{
    int saved = errno;
    if (fd >= 0)
        close(fd);
    errno = saved;
}

/* A path too long for sun_path is reached through a descriptor of its folder. */
static bool attach(int fd, const char *path, bool as_listener)
{
    struct sockaddr_un address = { .sun_family = AF_UNIX };
    int folder_fd = -1;

    if (!TEXT_COPY(address.sun_path, path)) {
        const char *slash = strrchr(path, '/');
        char *folder = memory_format("%.*s", (int)(slash - path), path);
        folder_fd = open(folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
        free(folder);
        if (folder_fd < 0)
            return false;
        TEXT_FORMAT(address.sun_path, "/proc/self/fd/%d%s", folder_fd, slash);
    }
    const struct sockaddr *generic = (const struct sockaddr *)&address;
    bool attached = as_listener ? fchmod(fd, 0600) == 0 && bind(fd, generic, sizeof address) == 0 &&
                                      listen(fd, SOMAXCONN) == 0
                                : connect(fd, generic, sizeof address) == 0;
    close_keeping_errno(folder_fd);
    return attached;
}

static int open_socket(const char *path, bool as_listener)
{
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0 || attach(fd, path, as_listener))
        return fd;
    close_keeping_errno(fd);
    return -1;
}

int rendezvous_connect(const char *path)
{
    return open_socket(path, false);
}

enum smc_err rendezvous_listen(const char *path, int *fd, struct fault *fault)
{
    struct stat found;
    if (lstat(path, &found) == 0) {
        if (!S_ISSOCK(found.st_mode))
            return fault_set(fault, SMC_ERR_CONFLICT, "loop.socket", "not a socket: %s", path);
        int probe = rendezvous_connect(path);
        close_keeping_errno(probe);
        if (probe >= 0)
            return fault_set(fault, SMC_ERR_CONFLICT, "loop.socket",
                             "another exchange listens at %s", path);
        if (errno == ECONNREFUSED)
            unlink(path);
    }
    *fd = open_socket(path, true);
    if (*fd < 0)
        return fault_set(fault, SMC_ERR_SYSTEM, "loop.socket", "cannot listen (%s) at %s",
                         strerror(errno), path);
    return SMC_OK;
}
