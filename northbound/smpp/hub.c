#include "northbound/smpp/hub.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/timer.h"
#include "northbound/smpp/outbound.h"
#include "northbound/smpp/peer_state.h"
#include "northbound/smpp/presence.h"
#include "northbound/smpp/transport.h"

enum { TICK_MS = 100 };

static void on_tick(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct hub *hub = arg;
    int64_t now_ms = clock_steady_ms();
    for (struct session *session = TAILQ_FIRST(&hub->sessions), *next; session; session = next) {
        next = TAILQ_NEXT(session, link);
        session_tick(session, now_ms);
    }
    presence_tick(hub->presence, now_ms);
    if (!hub->draining) {
        transport_tick(hub->transport);
        peer_state_dial_links(hub, now_ms);
    } else if (hub->drained && TAILQ_EMPTY(&hub->sessions) && lease_keeper_is_idle(hub->keeper) &&
               presence_is_published(hub->presence)) {
        hub->drained(hub->drained_arg);
        hub->drained = NULL;
    }
}

static void on_handoff(void *arg)
{
    struct hub *hub = arg;
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, link))
        outbound_wake(each);
}

static void on_directory_change(void *hub)
{
    peer_state_reload(hub);
}

static enum smc_err start(struct north *north, void **part, struct fault *fault)
{
    struct hub *hub = *part = MEMORY_NEW(struct hub);
    hub->north = north;
    TAILQ_INIT(&hub->sessions);
    LIST_INIT(&hub->remotes);
    hub->logins = runner_new_pool(north->base, 1);
    hub->traffic = runner_new_shared(north->base);
    hub->keeper = lease_keeper_new(north->base, hub->traffic);
    hub->presence = presence_new(hub);
    hub->tick = memory_checked(event_new(north->base, -1, EV_PERSIST, on_tick, hub));
    timer_start(hub->tick, TICK_MS);
    watcher_add(north->watcher, TOPIC_PEERS, on_handoff, hub);
    watcher_add(north->watcher, TOPIC_DIRECTORY, on_directory_change, hub);
    peer_state_reload(hub);
    return transport_start(hub, fault);
}

static void drain(void *part, void (*drained)(void *arg), void *arg)
{
    struct hub *hub = part;
    hub->draining = true;
    hub->drained = drained;
    hub->drained_arg = arg;
    transport_stop_listening(hub->transport);
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, link))
        session_leave(each, "the server is stopping");
}

static void release(void *part)
{
    struct hub *hub = part;
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, link))
        session_close(each, "the server has stopped");
    lease_keeper_stop(hub->keeper);
    runner_free(hub->logins);
    runner_free(hub->traffic);
    for (struct session *session = TAILQ_FIRST(&hub->sessions), *next; session; session = next) {
        next = TAILQ_NEXT(session, link);
        session_free(session);
    }
    lease_keeper_free(hub->keeper);
    presence_free(hub->presence);
    peer_state_free_all(hub);
    transport_free(hub->transport);
    event_free(hub->tick);
    writer_free(&hub->encoded);
    writer_free(&hub->storage);
    free(hub);
}

const struct north_part smpp_part = { start, drain, release };
