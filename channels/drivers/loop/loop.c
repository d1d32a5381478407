/* loop.c - the driver whose lines lead to the virtual exchange. The exchange listens and takes any
 * number of workers as one port; a worker connects, and keeps trying while there is no exchange. */
#include <event2/event.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "channels/drivers/loop/peer.h"
#include "channels/drivers/loop/rendezvous.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/timer.h"

enum { WORKERS_MAX = 64, RETRY_FIRST_MS = 10, RETRY_LAST_MS = 200 };

struct loop_port {
    struct loop_end end;
    char *path;
    LIST_HEAD(, loop_peer) peers;
    size_t peer_count;
    struct event *timer;    /* apart from end.work, whose activation a timeout would cancel */
    struct event *listener; /* at the exchange */
    struct event *retry;    /* at a worker */
    int64_t retry_ms;
};

extern const struct driver loop_driver;

static struct loop_port *port_of(const struct port *port)
{
    return CONTAINER_OF(port, struct loop_port, end.port);
}

static void add_peer(struct loop_port *port, int fd)
{
    struct loop_peer *peer = loop_peer_new(&port->end, fd);
    LIST_INSERT_HEAD(&port->peers, peer, entry);
    port->peer_count++;
}

static void retry_later(struct loop_port *port)
{
    timer_start(port->retry, port->retry_ms);
    port->retry_ms = port->retry_ms * 2 < RETRY_LAST_MS ? port->retry_ms * 2 : RETRY_LAST_MS;
}

static void drop_peer(struct loop_port *port, struct loop_peer *peer)
{
    log_info("loop connection ended", LOG_TEXT("reason", peer->wire.failure));
    if (peer->greeted)
        port->retry_ms = RETRY_FIRST_MS;
    if (port->retry)
        retry_later(port);
    LIST_REMOVE(peer, entry);
    port->peer_count--;
    loop_peer_free(peer);
}

static void on_work(int fd, short what, void *arg)
{
    struct loop_port *port = arg;
    int64_t now_ms = clock_steady_ms(), soonest_ms = LOOP_NEVER;
    (void)fd, (void)what;

    for (struct loop_peer *peer = LIST_FIRST(&port->peers), *next; peer; peer = next) {
        next = LIST_NEXT(peer, entry);
        int64_t due_ms = loop_peer_advance(peer, now_ms);
        if (peer->wire.failure)
            drop_peer(port, peer);
        else if (due_ms < soonest_ms)
            soonest_ms = due_ms;
    }
    if (soonest_ms != LOOP_NEVER)
        timer_start(port->timer, soonest_ms - now_ms);
    if (port->end.changed) {
        port->end.changed = false;
        port->end.setup.host->changed(port->end.setup.arg, &port->end.port);
    }
}

static void on_worker_arriving(int listener, short what, void *arg)
{
    struct loop_port *port = arg;
    (void)what;

    int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd >= 0 && port->peer_count < WORKERS_MAX)
        add_peer(port, fd);
    else if (fd >= 0)
        close(fd);
}

static void on_retry(int unused, short what, void *arg)
{
    struct loop_port *port = arg;
    (void)unused, (void)what;

    int fd = rendezvous_connect(port->path);
    if (fd >= 0)
        add_peer(port, fd);
    else
        retry_later(port);
}

static size_t loop_count(const struct port_setup *setup)
{
    return setup->config->loop.enabled;
}

static enum smc_err loop_open(const struct port_setup *setup, size_t index, struct port **out,
                              struct fault *fault)
{
    char *path = NULL;
    int fd = -1;
    (void)index;

    enum smc_err err = rendezvous_path(setup->config, &path, fault);
    if (!err && setup->far_end)
        err = rendezvous_listen(path, &fd, fault);
    if (err) {
        free(path);
        return err;
    }
    struct loop_port *port = MEMORY_NEW(struct loop_port);
    port->path = path;
    port->end.port =
        (struct port){ .driver = &loop_driver, .name = "loop", .group = setup->config->loop.group };
    port->end.setup = *setup;
    port->end.work = memory_checked(evtimer_new(setup->base, on_work, port));
    port->timer = memory_checked(evtimer_new(setup->base, on_work, port));
    if (setup->far_end) {
        port->listener = memory_checked(
            event_new(setup->base, fd, EV_READ | EV_PERSIST, on_worker_arriving, port));
        event_add(port->listener, NULL);
    } else {
        port->retry = memory_checked(evtimer_new(setup->base, on_retry, port));
        port->retry_ms = RETRY_FIRST_MS;
        timer_start(port->retry, 0);
    }
    *out = &port->end.port;
    return SMC_OK;
}

static void loop_close(struct port *generic)
{
    struct loop_port *port = port_of(generic);
    struct loop_peer *peer = LIST_FIRST(&port->peers);

    LIST_INIT(&port->peers); /* so that `ended` finds nothing to dial on */
    for (struct loop_peer *next; peer; peer = next) {
        next = LIST_NEXT(peer, entry);
        loop_peer_free(peer);
    }
    if (port->listener) {
        int fd = event_get_fd(port->listener);
        unlink(port->path);
        event_free(port->listener);
        close(fd);
    } else {
        event_free(port->retry);
    }
    event_free(port->end.work);
    event_free(port->timer);
    free(port->path);
    free(port);
}

static struct port_status loop_status(const struct port *generic)
{
    const struct loop_port *port = port_of(generic);
    struct port_status status = { .detail = "" };

    for (struct loop_peer *peer = LIST_FIRST(&port->peers); peer; peer = LIST_NEXT(peer, entry)) {
        status.up |= peer->greeted;
        status.channels += peer->channels;
        status.outgoing += peer->greeted ? loop_peer_outgoing_channels(peer) : 0;
        status.in_use += peer->in_use;
        status.free_to_dial += loop_peer_free_channels(peer);
    }
    if (port->retry)
        status.channels = (unsigned)port->end.setup.config->loop.channels;
    if (!status.up)
        status.detail = port->retry ? "the exchange is not running" : "no worker is connected";
    return status;
}

static struct call *loop_dial(struct port *generic, const struct dial_order *order, void *user)
{
    struct loop_port *port = port_of(generic);
    struct loop_peer *idlest = NULL;
    unsigned most_free = 0;

    for (struct loop_peer *peer = LIST_FIRST(&port->peers); peer; peer = LIST_NEXT(peer, entry)) {
        if (loop_peer_free_channels(peer) > most_free) {
            most_free = loop_peer_free_channels(peer);
            idlest = peer;
        }
    }
    return idlest ? loop_peer_dial(idlest, order, user) : NULL;
}

const struct driver loop_driver = {
    .name = "loop",
    .count = loop_count,
    .open = loop_open,
    .close = loop_close,
    .status = loop_status,
    .dial = loop_dial,
    .answer = loop_call_answer,
    .hang_up = loop_call_hang_up,
    .hold = loop_call_hold,
};
