/* agent.h - the delivery agent, which does for a transport all that is not its protocol: it waits
 * for work, leases it with the tenants taking turns, renews the leases, paces, records outcomes,
 * reports health and drains.
 *
 * A transport opens an outlet for each place where it can put messages: an SMPP bind, a modem, a
 * group of lines. Everything runs on the event loop, except a source's `take`. */
#pragma once
#include "gateway/runtime/lease_keeper.h"
#include "gateway/runtime/pace.h"
#include "gateway/runtime/presence.h"
#include "gateway/runtime/watcher.h"

struct agent;
struct delivery;
struct outlet;
TAILQ_HEAD(deliveries, delivery);

/* Where a transport's work comes from. Most use `peer_queue` (delivery.h). */
struct source {
    enum topic topic; /* announces new work */
    /* Optional: how many to lease, if not just as many as there is room for. */
    size_t (*size)(const struct outlet *outlet, size_t room);
    /* On the runner's thread: leases up to `room`. True when it is worth asking again at once. */
    bool (*take)(struct service *service, struct outlet *outlet, size_t room);
    /* The leases are committed, and the work can begin. */
    void (*start)(struct outlet *outlet);
    /* Frees whatever `take` left behind, started or not. */
    void (*discard)(struct outlet *outlet);
    /* Optional: gives the transport what is already leased. False while some is still waiting. */
    bool (*advance)(struct outlet *outlet);
    /* Optional: gives back all that is leased. */
    void (*close)(struct outlet *outlet);
};

struct transport {
    enum peer_kind kind;
    const struct source *source;
    /* How much more the outlet can take just now. Call outlet_wake when it grows, unless that is
     * because a delivery has ended. */
    size_t (*room)(struct outlet *outlet);
    /* Says how the outlet is. NULL for a transport that has no peers to show. */
    void (*report)(const struct outlet *outlet, struct health *health);

    /* For `peer_queue`. Starts to send part number delivery->attempt.units_done, or the whole
     * text. The answer, now or later, is delivery_sent or delivery_failed. */
    void (*deliver)(struct outlet *outlet, struct delivery *delivery);
    /* The delivery's lease has run out: stop if you can, then answer, or close the outlet. */
    void (*abort)(struct outlet *outlet, struct delivery *delivery);
    /* Optional: cuts a message's body into the parts that this outlet will send. */
    void (*prepare)(struct outlet *outlet, struct message *message);
};

struct outlet {
    void *owner; /* the transport's own; NULL once the outlet is closed */
    struct peer peer;
    /* The transport may set these two at any time. */
    struct pace *pace; /* of calls to `deliver`; a peer's outlets share one. NULL: no limit */
    size_t read_ahead; /* how many to lease at a time, if that is more than its room */

    /* The transport may read these. */
    struct deliveries under_way; /* given to `deliver` and not yet answered, oldest first */
    size_t under_way_count;      /* a source keeps this, and a drain waits for it */
    int64_t asked_ms;            /* when the latest `take` was posted, for lease_keeper_keep */
    bool taking;                 /* that `take` has not come back yet */
    int last_tenant_id;          /* a source's `take` starts after this tenant, and moves it on */
    struct agent *agent;
    const struct transport *transport;

    /* The rest is private to this folder. */
    LIST_ENTRY(outlet) entry;
    struct presence presence;
    struct event *pump;
    int64_t rest_until_ms, away_until_ms;
    char complaint[PEER_ERROR_SIZE]; /* reported until the peer next takes something */
    bool hungry;                     /* the source may have something */
    bool more, awaits_keeper;
    size_t room;
    struct job take;
    struct lease taken;
    struct deliveries waiting;
};

struct agent *agent_new(struct event_base *base, struct watcher *watcher,
                        const struct transport *transport);
/* Takes no more work, and calls `drained` (which may be NULL) once it is idle. */
void agent_drain(struct agent *agent, void (*drained)(void *arg), void *arg);
/* Nothing is under way, and every outcome has been recorded. */
bool agent_is_idle(const struct agent *agent);
/* outlet_wake, for all of its outlets. */
void agent_wake(void *agent);
/* Finishes the runner's jobs, and closes the outlets that are still open. */
void agent_free(struct agent *agent);

/* A shared runner, on which a transport's own jobs keep their order with the outcomes. */
struct runner *agent_runner(const struct agent *agent);
struct lease_keeper *agent_keeper(const struct agent *agent);
bool agent_is_stopping(const struct agent *agent);

struct outlet *outlet_open(struct agent *agent, const char *peer_name, void *owner);
/* What is under way goes back to its queue at no cost, and must not be answered any more. */
void outlet_close(struct outlet *outlet);
/* There may be work for it, or more room. */
void outlet_wake(struct outlet *outlet);
/* The same, and its health has changed. */
void outlet_changed(struct outlet *outlet);
/* It takes and sends nothing for so long. Unless that is brief, it is down meanwhile, so that
 * messages take other ways. */
void outlet_rest(struct outlet *outlet, int64_t ms);
/* For a source: has the agent look at the outlet again once the caller has returned. */
void outlet_pump(struct outlet *outlet, int64_t after_ms);
