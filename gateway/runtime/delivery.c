#include "gateway/runtime/delivery.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/receipt_matching.h"

/* The messages of one lease, which is released when the last of them has ended. */
struct batch {
    struct outlet *outlet;
    struct lease lease;
    struct kept_lease *kept;
    bool lost;
    size_t users;
    struct delivery deliveries[];
};

static void leave_batch(struct batch *batch)
{
    if (--batch->users > 0)
        return;
    lease_keeper_release(batch->kept, LEASE_ENDED);
    lease_clear(&batch->lease);
    free(batch);
}

/* A postponed message has had no attempt, unless some of its parts have gone or it can fail over.
 */
static void finish(struct delivery *delivery, enum cause cause)
{
    struct attempt *attempt = &delivery->attempt;
    const struct message *message = &delivery->leased->message;
    attempt->cause = cause;
    attempt->ended_ms = clock_wall_ms();
    bool untried = cause == CAUSE_POSTPONED && attempt->units_done <= message->units_done &&
                   !(attempt->way_failed && message->turn != TURN_NONE);
    if (!untried)
        lease_keeper_settle(delivery->batch->kept, delivery->leased, attempt);
    leave_batch(delivery->batch);
}

static void give_back(struct deliveries *list)
{
    for (struct delivery *delivery = TAILQ_FIRST(list), *next; delivery; delivery = next) {
        next = TAILQ_NEXT(delivery, entry);
        finish(delivery, CAUSE_POSTPONED);
    }
    TAILQ_INIT(list);
}

static struct outlet *note_answer(struct delivery *delivery)
{
    struct outlet *outlet = delivery->batch->outlet;
    TAILQ_REMOVE(&outlet->under_way, delivery, entry);
    outlet->under_way_count--;
    delivery->under_way = false;
    outlet_pump(outlet, 0);
    return outlet;
}

void delivery_note_sent(struct delivery *delivery, size_t parts, const char *remote_id)
{
    struct outlet *outlet = delivery->batch->outlet;
    outlet->complaint[0] = '\0';
    if (remote_id)
        receipt_matching_trace_part(&delivery->attempt.trace, outlet->peer.kind, remote_id);
    delivery->attempt.units_done += (unsigned)parts;
}

void delivery_sent(struct delivery *delivery, size_t parts, const char *remote_id)
{
    struct outlet *outlet = note_answer(delivery);
    delivery_note_sent(delivery, parts, remote_id);
    if (delivery->attempt.units_done >= delivery->leased->message.body.count)
        finish(delivery, remote_id ? CAUSE_HANDED_ON : CAUSE_DELIVERED);
    else if (delivery->batch->lost)
        finish(delivery, CAUSE_POSTPONED);
    else
        TAILQ_INSERT_HEAD(&outlet->waiting, delivery, entry);
}

void delivery_failed(struct delivery *delivery, enum cause cause, const char *detail)
{
    note_answer(delivery);
    TEXT_COPY(delivery->attempt.detail, detail);
    delivery->attempt.way_failed |= cause == CAUSE_NETWORK;
    finish(delivery, cause);
}

/* All go back, so that they keep their order and another outlet can take them meanwhile. A window
 * that is refused together counts as one failure of the peer's. */
void delivery_throttled(struct delivery *delivery, int64_t rest_ms, const char *detail)
{
    struct outlet *outlet = delivery->batch->outlet;
    delivery->attempt.way_failed = outlet->rest_until_ms <= clock_steady_ms();
    TEXT_FORMAT(outlet->complaint, "it asks us to slow down: %s", detail);
    delivery_failed(delivery, CAUSE_POSTPONED, detail);
    outlet_rest(outlet, rest_ms);
    give_back(&outlet->waiting);
}

void delivery_timed_out(struct delivery *delivery, const char *detail)
{
    delivery->attempt.way_failed = true;
    delivery_failed(delivery, CAUSE_POSTPONED, detail);
}

static void on_lease_lost(void *arg)
{
    struct batch *batch = arg;
    batch->lost = true;
    batch->users++;
    give_back(&batch->outlet->waiting);
    for (size_t i = 0; i < batch->lease.count && batch->outlet->owner; i++)
        if (batch->deliveries[i].under_way)
            batch->outlet->transport->abort(batch->outlet, &batch->deliveries[i]);
    leave_batch(batch);
}

static bool take(struct service *service, struct outlet *outlet, size_t room)
{
    return lease_take_queue(service, &outlet->peer, &outlet->last_tenant_id, room, &outlet->taken);
}

/* No more than a second's worth, which others could otherwise have sent sooner. */
static size_t lease_size(const struct outlet *outlet, size_t room)
{
    size_t size = room > outlet->read_ahead ? room : outlet->read_ahead;
    double rate = outlet->pace ? outlet->pace->rate : 0;
    return rate == 0 || rate >= (double)size ? size : rate < 1 ? 1 : (size_t)rate;
}

static void start(struct outlet *outlet)
{
    size_t count = outlet->taken.count;
    if (count == 0)
        return;
    struct batch *batch = memory_zeroed(1, sizeof *batch + count * sizeof(struct delivery));
    *batch = (struct batch){ .outlet = outlet, .lease = outlet->taken, .users = count };
    outlet->taken = (struct lease){ 0 };
    batch->kept = lease_keeper_keep(agent_keeper(outlet->agent), batch->lease.id, outlet->asked_ms,
                                    on_lease_lost, batch);
    for (size_t i = 0; i < count; i++) {
        struct delivery *delivery = &batch->deliveries[i];
        if (outlet->owner && outlet->transport->prepare)
            outlet->transport->prepare(outlet, &batch->lease.items[i].message);
        delivery->batch = batch;
        delivery->leased = &batch->lease.items[i];
        delivery->attempt.units_done = delivery->leased->message.units_done;
        delivery->attempt.started_ms = clock_wall_ms();
        TEXT_COPY(delivery->attempt.port, outlet->peer.name);
        TAILQ_INSERT_TAIL(&outlet->waiting, delivery, entry);
    }
}

static void discard(struct outlet *outlet)
{
    lease_clear(&outlet->taken);
}

static void deliver_first(struct outlet *outlet, int64_t now_ms)
{
    struct delivery *delivery = TAILQ_FIRST(&outlet->waiting);
    TAILQ_REMOVE(&outlet->waiting, delivery, entry);
    if (delivery->attempt.units_done >= delivery->leased->message.body.count) {
        finish(delivery, CAUSE_INCOMPATIBLE); /* Its text has been erased. */
        return;
    }
    TAILQ_INSERT_TAIL(&outlet->under_way, delivery, entry);
    outlet->under_way_count++;
    delivery->under_way = true;
    delivery->started_ms = now_ms;
    outlet->transport->deliver(outlet, delivery);
}

static bool advance(struct outlet *outlet)
{
    int64_t now_ms = clock_steady_ms();
    while (!TAILQ_EMPTY(&outlet->waiting)) {
        bool may_send = outlet->owner && !agent_is_stopping(outlet->agent);
        /* With nothing under way, no room will come soon: others may as well have the messages. */
        if (!may_send || outlet->transport->room(outlet) == 0) {
            if (!may_send || outlet->under_way_count == 0)
                give_back(&outlet->waiting);
            return false;
        }
        /* What was being leased as a rest began must not overtake what went back then. */
        if (outlet->rest_until_ms > now_ms) {
            give_back(&outlet->waiting);
            break;
        }
        int64_t wait_ms = outlet->pace ? pace_send(outlet->pace, 1, now_ms) : 0;
        if (wait_ms > 0) {
            outlet_pump(outlet, wait_ms);
            return false;
        }
        deliver_first(outlet, now_ms);
    }
    return true;
}

static void close_outlet(struct outlet *outlet)
{
    give_back(&outlet->under_way);
    give_back(&outlet->waiting);
    outlet->under_way_count = 0;
}

const struct source peer_queue = { .topic = TOPIC_PEERS,
                                   .size = lease_size,
                                   .take = take,
                                   .start = start,
                                   .discard = discard,
                                   .advance = advance,
                                   .close = close_outlet };
