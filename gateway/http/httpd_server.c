/* httpd_server.c - the listening socket, and libmicrohttpd's place in the event loop. */
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/base/timer.h"
#include "gateway/http/httpd_private.h"
#include "gateway/process/socket.h"

enum {
    /* Bounds a request's headers. The library clears all of it for each request. */
    CONNECTION_MEMORY = 32 << 10,
    /* Expelled connections keep their places until the library next runs. */
    SPARE_CONNECTIONS = 64,
    TICK_MS = 1000,
};

void httpd_wake(struct httpd *server)
{
    /* A timer, not an activation, so that other sockets have their turn in between. */
    if (!evtimer_pending(server->again, NULL))
        timer_start(server->again, 0);
}

static void on_ready(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct httpd *server = arg;
    MHD_run(server->daemon);
    MHD_UNSIGNED_LONG_LONG wait_ms;
    if (MHD_get_timeout(server->daemon, &wait_ms) == MHD_YES && wait_ms == 0)
        httpd_wake(server);

    if (server->drained && LIST_EMPTY(&server->handled)) {
        void (*drained)(void *) = server->drained;
        server->drained = NULL;
        drained(server->drained_arg);
    }
}

static void on_tick(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    httpd_expel_late(arg);
    httpd_wake(arg);
}

static enum smc_err read_tls(struct httpd *server, const struct httpd_options *options,
                             struct fault *fault)
{
    const char *certificate = options->tls_certificate, *key = options->tls_key;
    if (!(certificate && *certificate) && !(key && *key))
        return SMC_OK;
    return httpd_load_certificate(server, certificate, key, fault);
}

/* Leaves half of the limit on open files to the rest of the process. */
static int affordable_connections(int wanted)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0)
        return wanted;
    return files.rlim_cur / 2 < (rlim_t)wanted ? (int)(files.rlim_cur / 2) : wanted;
}

/* Decoding waits until the path is cut up, so that %2F and %00 cannot change the route. */
static size_t keep_escapes(void *arg, struct MHD_Connection *mhd, char *text)
{
    (void)arg, (void)mhd;
    return strlen(text);
}

static struct MHD_Daemon *start_daemon(struct httpd *server, int listener)
{
    const struct httpd_certificate *first = server->certificate;
    struct MHD_OptionItem tls[] = {
        { MHD_OPTION_HTTPS_MEM_CERT, 0, first ? first->chain.bytes : NULL },
        { MHD_OPTION_HTTPS_MEM_KEY, 0, first ? first->key.bytes : NULL },
        { MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1" },
        { MHD_OPTION_END, 0, NULL },
    };
    struct MHD_OptionItem plain[] = { { MHD_OPTION_END, 0, NULL } };
    unsigned flags = MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (first ? MHD_USE_TLS : 0);
    /* clang-format off */
    return MHD_start_daemon(flags, 0, NULL, NULL, httpd_on_request, server,
        MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)(server->max_connections + SPARE_CONNECTIONS),
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_MEMORY,
        MHD_OPTION_NOTIFY_CONNECTION, httpd_on_connection, server,
        MHD_OPTION_NOTIFY_COMPLETED, httpd_on_completed, server,
        MHD_OPTION_UNESCAPE_CALLBACK, keep_escapes, NULL,
        MHD_OPTION_ARRAY, first ? tls : plain,
        MHD_OPTION_END);
    /* clang-format on */
}

static void join_loop(struct httpd *server)
{
    int epoll_fd = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    server->ready =
        memory_checked(event_new(server->base, epoll_fd, EV_READ | EV_PERSIST, on_ready, server));
    server->again = memory_checked(evtimer_new(server->base, on_ready, server));
    server->tick = memory_checked(event_new(server->base, -1, EV_PERSIST, on_tick, server));
    event_add(server->ready, NULL);
    timer_start(server->tick, TICK_MS);
    httpd_wake(server);
}

enum smc_err httpd_start(struct event_base *base, const struct httpd_options *options,
                         struct httpd **out, struct fault *fault)
{
    struct httpd *server = MEMORY_NEW(struct httpd);
    server->base = base;
    server->max_connections =
        affordable_connections(options->max_connections ? options->max_connections : 1024);
    server->timeout_ms = options->timeout_ms ? options->timeout_ms : 60000;
    TAILQ_INIT(&server->waiting);

    int listener = -1;
    enum smc_err err = read_tls(server, options, fault);
    if (err == SMC_OK)
        err = socket_listen(&options->listen, &listener, fault);
    if (err == SMC_OK)
        server->daemon = start_daemon(server, listener);
    if (err == SMC_OK && !server->daemon)
        err = fault_set(fault, SMC_ERR_SYSTEM, NULL, "the HTTP server does not start");
    if (err != SMC_OK) {
        httpd_free(server);
        return err;
    }
    join_loop(server);
    *out = server;
    return SMC_OK;
}

void httpd_drain(struct httpd *server, void (*drained)(void *arg), void *arg)
{
    int listener = MHD_quiesce_daemon(server->daemon);
    if (listener >= 0)
        close(listener);
    server->draining = true;
    server->drained = drained;
    server->drained_arg = arg;
    httpd_wake(server);
}

/* The library aborts when it is stopped with a connection still suspended. */
static void abandon_requests(struct httpd *server)
{
    struct fault fault;
    fault_describe(&fault, SMC_ERR_UNAVAILABLE, NULL, "the server is stopping");
    server->draining = true;
    for (struct httpd_request *r = LIST_FIRST(&server->handled); r; r = LIST_NEXT(r, link))
        if (!r->response)
            httpd_answer_fault(r, &fault);
    /* One run takes the answers, and the next sends them. */
    MHD_run(server->daemon);
    MHD_run(server->daemon);
}

void httpd_free(struct httpd *server)
{
    if (!server)
        return;
    if (server->daemon) {
        abandon_requests(server);
        event_del(server->ready);
        MHD_stop_daemon(server->daemon);
        httpd_end_lingering(server);
        event_free(server->ready);
        event_free(server->again);
        event_free(server->tick);
    }
    for (size_t i = 0; i < server->entry_count; i++)
        free(server->entries[i].own_pattern);
    free(server->entries);
    httpd_release_certificate(server->certificate);
    free(server);
}
