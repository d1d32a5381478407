#include "northbound/smpp/smpp.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/timer.h"
#include "northbound/smpp/bind.h"
#include "northbound/smpp/commands.h"
#include "northbound/smpp/listener.h"
#include "northbound/smpp/outbound.h"
#include "northbound/smpp/peers.h"
#include "northbound/smpp/stream.h"

enum { TICK_MS = 100 };

static void on_tick(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct hub *hub = arg;
    int64_t now_ms = clock_steady_ms();
    for (struct session *session = TAILQ_FIRST(&hub->sessions), *next; session; session = next) {
        next = TAILQ_NEXT(session, entry);
        session_tick(session, now_ms);
    }
    if (!hub->draining) {
        listeners_resume(hub);
        peers_dial_links(hub, now_ms);
    } else if (hub->drained && TAILQ_EMPTY(&hub->sessions) && agent_is_idle(hub->agent)) {
        hub->drained(hub->drained_arg);
        hub->drained = NULL;
    }
}

static void on_directory_change(void *hub)
{
    peers_reload(hub);
}

static enum smc_err start(struct north *north, void **part, struct fault *fault)
{
    static const struct session_events events = { bind_ask, commands_handle, peers_forget_session };
    struct hub *hub = *part = MEMORY_NEW(struct hub);
    hub->north = north;
    TAILQ_INIT(&hub->sessions);
    LIST_INIT(&hub->peers);
    hub->logins = runner_new_pool(north->base, 1);
    hub->agent = agent_new(north->base, north->watcher, &smpp_transport);
    hub->events = &events;
    hub->resolver = resolver_new(north->base);
    hub->tick = memory_checked(event_new(north->base, -1, EV_PERSIST, on_tick, hub));
    timer_start(hub->tick, TICK_MS);
    watcher_add(north->watcher, TOPIC_DIRECTORY, on_directory_change, hub);
    peers_reload(hub);
    enum smc_err err = streams_new(north->base, &hub->streams, fault);
    return err ? err : listeners_start(hub, fault);
}

static void drain(void *part, void (*drained)(void *arg), void *arg)
{
    struct hub *hub = part;
    hub->draining = true;
    hub->drained = drained;
    hub->drained_arg = arg;
    listeners_stop(hub);
    agent_drain(hub->agent, NULL, NULL);
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, entry))
        session_leave(each, "the server is stopping");
}

static void release(void *part)
{
    struct hub *hub = part;
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, entry))
        session_close(each, "the server has stopped");
    runner_free(hub->logins);
    agent_free(hub->agent);
    for (struct session *session = TAILQ_FIRST(&hub->sessions), *next; session; session = next) {
        next = TAILQ_NEXT(session, entry);
        session_free(session);
    }
    peers_free_all(hub);
    listeners_stop(hub);
    resolver_free(hub->resolver);
    streams_free(hub->streams);
    event_free(hub->tick);
    writer_free(&hub->encoded);
    writer_free(&hub->storage);
    free(hub);
}

const struct north_part smpp_part = { start, drain, release };
