#include "channels/worker/call/dialler.h"

#include <stdlib.h>

#include "channels/worker/call/outbound.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"

enum { PAUSE_MS = 200 };

/* The ports of one name, which share a queue of requests. */
struct group {
    SLIST_ENTRY(group) entry;
    struct worker *worker;
    char name[NAME_SIZE];
    size_t slow_room, taken;
    struct lease calls[LEASE_CALLS_MAX];
};

/* All of its ports together. `detail` is that of one which is down. */
static struct port_status status_of(const struct group *group)
{
    struct port_status sum = { 0 };
    for (size_t i = 0; i < group->worker->port_count; i++) {
        if (!text_equal(group->worker->ports[i]->group, group->name))
            continue;
        struct port_status status = port_status(group->worker->ports[i]);
        sum.up |= status.up;
        sum.free_to_dial += status.free_to_dial;
        sum.outgoing += status.up ? status.outgoing : 0;
        sum.channels += status.up ? status.channels : 0;
        sum.detail = status.up ? sum.detail : status.detail;
    }
    return sum;
}

static size_t room(struct outlet *outlet)
{
    struct group *group = outlet->owner;
    struct port_status status = status_of(group);
    size_t booked = 0,
           share = status.channels * (size_t)process_config()->speech.share_percent / 100;
    for (struct booking *b = TAILQ_FIRST(&group->worker->bookings); b; b = TAILQ_NEXT(b, entry))
        booked += text_equal(b->group, group->name);
    /* Speech and fax leave a channel for texts, unless there is only one. */
    share = share < status.outgoing ? share : status.outgoing - (status.outgoing > 0);
    share = share > 0 ? share : 1;
    group->slow_room = share > booked ? share - booked : 0;
    return status.free_to_dial < LEASE_CALLS_MAX ? status.free_to_dial : LEASE_CALLS_MAX;
}

static void report(const struct outlet *outlet, struct health *health)
{
    struct port_status status = status_of(outlet->owner);
    health->up = status.up;
    TEXT_COPY(health->error, status.detail ? status.detail : "");
}

/* Speech and faxes that are ready have the first free channels, unless a `take` counts on them. */
static bool offer_channels(struct outlet *outlet)
{
    const struct group *group = outlet->owner;
    for (struct booking *booking = TAILQ_FIRST(&group->worker->bookings), *next;
         booking && !outlet->taking; booking = next) {
        next = TAILQ_NEXT(booking, entry);
        if (booking->state == BOOKING_READY && text_equal(booking->group, group->name))
            booking->offer(booking);
    }
    return true;
}

static bool take(struct service *service, struct outlet *outlet, size_t limit)
{
    struct group *group = outlet->owner;
    bool more;
    group->taken = lease_take_calls(service, group->name, &outlet->last_tenant_id, group->calls,
                                    (struct call_room){ limit, group->slow_room }, &more);
    return more;
}

static void start_calls(struct outlet *outlet)
{
    struct group *group = outlet->owner;
    size_t before = group->worker->sessions;
    for (size_t i = 0; i < group->taken; i++)
        outbound_start(group->worker, group->name, &group->calls[i], outlet->asked_ms);
    /* None could be dialled. An idle analogue port makes room in a group whose trunk is full or
     * down, and without a pause the same calls would be leased over and over. */
    if (group->taken > 0 && group->worker->sessions == before)
        outlet_rest(outlet, PAUSE_MS);
}

static void discard(struct outlet *outlet)
{
    struct group *group = outlet->owner;
    while (group->taken > 0)
        lease_clear(&group->calls[--group->taken]);
}

static const struct source calls = { .topic = TOPIC_CALLS,
                                     .take = take,
                                     .start = start_calls,
                                     .discard = discard,
                                     .advance = offer_channels };
static const struct transport transport = {
    .kind = PEER_LINES, .source = &calls, .room = room, .report = report
};

void dialler_ports_changed(struct worker *worker)
{
    for (size_t i = 0; i < worker->port_count; i++) {
        struct group *group = SLIST_FIRST(&worker->groups);
        while (group && !text_equal(group->name, worker->ports[i]->group))
            group = SLIST_NEXT(group, entry);
        if (group)
            continue;
        group = MEMORY_NEW(struct group);
        group->worker = worker;
        TEXT_COPY(group->name, worker->ports[i]->group);
        SLIST_INSERT_HEAD(&worker->groups, group, entry);
        outlet_open(worker->agent, group->name, group);
    }
    presence_changed();
    agent_wake(worker->agent);
}

void dialler_start(struct worker *worker, struct watcher *watcher)
{
    TAILQ_INIT(&worker->bookings);
    worker->agent = agent_new(worker->base, watcher, &transport);
    dialler_ports_changed(worker);
}

void dialler_stop(struct worker *worker)
{
    agent_free(worker->agent);
    for (struct group *group; (group = SLIST_FIRST(&worker->groups));) {
        SLIST_REMOVE_HEAD(&worker->groups, entry);
        free(group);
    }
}
