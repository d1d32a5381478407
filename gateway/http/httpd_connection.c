/* httpd_connection.c - keeps idle and trickling clients from crowding out the others.
 * The library's own time-out restarts at every byte, and at its limit it stops accepting. */
#include <errno.h>
#include <fcntl.h>
#include <linux/tcp.h>
#include <stdlib.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/timer.h"
#include "gateway/http/httpd_private.h"

enum { LINGER_MS = 5000, LINGERING_MAX = 128 };

struct httpd_linger {
    LIST_ENTRY(httpd_linger) link;
    struct httpd *server;
    struct event *readable;
    int64_t until_ms;
};

void httpd_connection_wait(struct httpd_connection *connection, bool waiting)
{
    struct httpd *server = connection->server;
    if (connection->waiting)
        TAILQ_REMOVE(&server->waiting, connection, link);
    connection->waiting = waiting && !connection->expelled;
    if (connection->waiting) {
        connection->since_ms = clock_steady_ms();
        TAILQ_INSERT_TAIL(&server->waiting, connection, link);
    }
}

/* The library sees the hang-up and closes the connection in its own way. */
static void expel(struct httpd_connection *connection)
{
    httpd_connection_wait(connection, false);
    connection->expelled = true;
    connection->server->connection_count--;
    shutdown(connection->fd, SHUT_RDWR);
}

/* The library does not tell how much of an answer has gone. */
static bool took_another_step(struct httpd_connection *connection)
{
    struct tcp_info info = { 0 };
    if (getsockopt(connection->fd, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){ sizeof info }) != 0)
        return false;
    uint64_t before = connection->bytes_taken;
    connection->bytes_taken = info.tcpi_bytes_acked;
    return connection->bytes_taken - before >= HTTPD_STEP_BYTES;
}

void httpd_expel_late(struct httpd *server)
{
    int64_t limit_ms = clock_steady_ms() - server->timeout_ms;
    for (struct httpd_connection *late;
         (late = TAILQ_FIRST(&server->waiting)) && late->since_ms < limit_ms;) {
        if (late->answering && took_another_step(late))
            httpd_connection_wait(late, true);
        else
            expel(late);
    }
}

void httpd_on_connection(void *arg, struct MHD_Connection *mhd, void **context,
                         enum MHD_ConnectionNotificationCode code)
{
    struct httpd *server = arg;
    struct httpd_connection *connection = *context;
    if (code == MHD_CONNECTION_NOTIFY_CLOSED) {
        httpd_connection_wait(connection, false);
        server->connection_count -= !connection->expelled;
        httpd_release_certificate(connection->certificate);
        free(connection);
        return;
    }
    if (++server->connection_count > server->max_connections && !TAILQ_EMPTY(&server->waiting))
        expel(TAILQ_FIRST(&server->waiting));
    *context = connection = MEMORY_NEW(struct httpd_connection);
    connection->server = server;
    connection->certificate = httpd_lend_certificate(server, mhd);
    connection->fd = MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    httpd_connection_wait(connection, true);
}

static void linger_free(struct httpd_linger *linger)
{
    int fd = event_get_fd(linger->readable);
    LIST_REMOVE(linger, link);
    linger->server->linger_count--;
    event_free(linger->readable);
    close(fd);
    free(linger);
}

static void on_linger(evutil_socket_t fd, short what, void *arg)
{
    struct httpd_linger *linger = arg;
    char discarded[64 << 10];
    ssize_t len = what & EV_READ ? recv(fd, discarded, sizeof discarded, MSG_DONTWAIT) : 0;
    if (len == 0 || (len < 0 && errno != EAGAIN) || clock_steady_ms() > linger->until_ms)
        linger_free(linger);
}

void httpd_linger(struct httpd_connection *connection)
{
    struct httpd *server = connection->server;
    int fd = server->linger_count < LINGERING_MAX ? fcntl(connection->fd, F_DUPFD_CLOEXEC, 0) : -1;
    if (fd < 0)
        return;
    struct httpd_linger *linger = MEMORY_NEW(struct httpd_linger);
    linger->server = server;
    linger->until_ms = clock_steady_ms() + LINGER_MS;
    linger->readable =
        memory_checked(event_new(server->base, fd, EV_READ | EV_PERSIST, on_linger, linger));
    timer_start(linger->readable, LINGER_MS);
    LIST_INSERT_HEAD(&server->lingering, linger, link);
    server->linger_count++;
}

void httpd_end_lingering(struct httpd *server)
{
    for (struct httpd_linger *linger = LIST_FIRST(&server->lingering), *next; linger;
         linger = next) {
        next = LIST_NEXT(linger, link);
        linger_free(linger);
    }
}
