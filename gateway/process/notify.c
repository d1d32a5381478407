#include "gateway/process/notify.h"

#include <errno.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"

enum { FEEDS_PER_TIMEOUT = 3 };

static void send_state(const char *state, int flags)
{
    struct sockaddr_un address = { .sun_family = AF_UNIX };
    const char *path = getenv("NOTIFY_SOCKET");
    size_t len = path ? strlen(path) : 0;
    if (len == 0 || len >= sizeof address.sun_path)
        return;
    memcpy(address.sun_path, path, len);
    if (*path == '@')
        address.sun_path[0] = '\0';
    int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (fd < 0 || sendto(fd, state, strlen(state), flags, (struct sockaddr *)&address,
                         (socklen_t)(offsetof(struct sockaddr_un, sun_path) + len)) < 0)
        log_warning("cannot reach the supervisor", LOG_TEXT("reason", strerror(errno)));
    if (fd >= 0)
        close(fd);
}

void notify_send(const char *state)
{
    send_state(state, 0);
}

/* A supervisor that has stopped reading must not stop us. */
static void feed(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what, (void)arg;
    send_state("WATCHDOG=1", MSG_DONTWAIT);
}

struct event *notify_watchdog_new(struct event_base *base)
{
    const char *timeout = getenv("WATCHDOG_USEC"), *owner = getenv("WATCHDOG_PID");
    int64_t timeout_us, pid;
    bool asked = timeout && text_to_int(timeout, 1, INT64_MAX, &timeout_us) &&
                 (!owner || text_to_int(owner, getpid(), getpid(), &pid));
    unsetenv("WATCHDOG_USEC");
    unsetenv("WATCHDOG_PID");
    if (!asked)
        return NULL;
    struct event *timer = memory_checked(event_new(base, -1, EV_PERSIST, feed, NULL));
    timer_start(timer, timeout_us / 1000 / FEEDS_PER_TIMEOUT + 1);
    return timer;
}
