#include "gateway/service/deliver/way_choice.h"

#include <math.h>
#include <sodium.h>
#include <string.h>

#include "gateway/base/text.h"
#include "gateway/sms/audience.h"

/* A carrier's prefix, which may well be the empty one, does not take our own lines. */
bool way_choice_route_takes(const struct route *route, bool is_ours)
{
    return route->kind == ROUTE_INBOX || route->ways[0].kind == PEER_LINES || route->exact ||
           !is_ours;
}

const struct route *way_choice_route(const struct directory *directory, int tenant_id,
                                     const char *number, bool is_ours)
{
    const struct route *common = directory_route(directory, number);
    const struct route *own = directory_tenant_route(directory, tenant_id, number);
    /* For the same reason, a tenant's range does not take a number that is an inbox. */
    bool is_inbox = common && common->kind == ROUTE_INBOX;
    if (own && way_choice_route_takes(own, is_ours) && (own->exact || !is_inbox))
        return own;
    return common && way_choice_route_takes(common, is_ours) ? common : NULL;
}

bool way_choice_needs_a_line(const struct message *message)
{
    return message->medium == CHANNEL_VOICE || message->medium == CHANNEL_FAX;
}

bool way_choice_can_carry(const struct peer *way, const struct message *message,
                          const char *source_link)
{
    const struct body *body = &message->body;
    if (way->kind == PEER_LINES)
        return true;
    if (way_choice_needs_a_line(message))
        return false;
    if (way->kind == PEER_PROVIDER && body->count > 0 &&
        (audience_is_terminal(message->pid, body) || !body_is_writing(body)))
        return false;
    return way->kind != PEER_SMPP || !text_equal(way->name, source_link);
}

static bool suits(const struct way_facts *facts, const struct peer *way)
{
    /* What the centre tells its own subscribers waits for their lines. */
    bool prefers_a_line =
        facts->message->kind != KIND_TEXT && facts->route->ways[0].kind == PEER_LINES;
    return (way->kind == PEER_LINES || !prefers_a_line) &&
           way_choice_can_carry(way, facts->message, facts->source_link);
}

static enum way_standing standing_of(const struct way_facts *facts, size_t index)
{
    const struct way *way = &facts->route->ways[index];
    const struct peer peer = way_peer(way);
    const struct peer_status *status = peer_status_find(facts->peers, &peer);
    enum peer_condition condition = peer_status_condition(status, facts->failures_max);
    if (!suits(facts, &peer))
        return WAY_UNSUITED;
    if (condition == PEER_DOWN)
        return WAY_DOWN;
    if (facts->message->ways_tried >> index & 1)
        return WAY_TRIED;
    if (condition == PEER_UP)
        return WAY_OPEN;
    /* A wait that is longer than any we set comes from a clock that has stepped back. */
    int64_t wait_ms = status->probe_ms - facts->now_ms;
    return wait_ms <= 0 || wait_ms > 2 * facts->probe_every_ms ? WAY_PROBE : WAY_FAILING;
}

/* Weighted rendezvous hashing: each way draws a time, the heavier the sooner on average. When one
 * drops out, its share goes to the others by their weights, and nothing else moves. */
static double draw(const struct message *message, const struct way *way)
{
    static const uint8_t key[crypto_shorthash_KEYBYTES];
    char text[NUMBER_SIZE + DESTINATION_SIZE + NAME_SIZE + 16];
    uint8_t hash[crypto_shorthash_BYTES];
    TEXT_FORMAT(text, "%s %s %d %s", message->sender, message->recipient, way->kind, way->target);
    crypto_shorthash(hash, (const uint8_t *)text, strlen(text), key);
    double bits = (uint32_t)(hash[0] | hash[1] << 8 | hash[2] << 16) | (uint32_t)hash[3] << 24;
    return -log((bits + 1) / 0x1p32) / way->weight;
}

/* An insertion sort within each run of neighbours that have weights. */
static void put_in_order(const struct way_facts *facts, size_t *order)
{
    const struct way *ways = facts->route->ways;
    double draws[ROUTE_WAYS_MAX];
    for (size_t i = 0; i < facts->route->way_count; i++) {
        size_t at = i;
        draws[i] = ways[i].weight ? draw(facts->message, &ways[i]) : 0;
        for (; ways[i].weight && at > 0 && ways[order[at - 1]].weight &&
               draws[order[at - 1]] > draws[i];
             at--)
            order[at] = order[at - 1];
        order[at] = i;
    }
}

static enum way_standing rank(enum way_standing standing)
{
    return standing == WAY_PROBE ? WAY_OPEN : standing;
}

void way_choice_make(const struct way_facts *facts, struct way_choice *out)
{
    *out = (struct way_choice){ 0 };
    put_in_order(facts, out->order);
    for (size_t place = 0; place < facts->route->way_count; place++) {
        size_t index = out->order[place];
        out->standings[index] = standing_of(facts, index);
        out->suited += out->standings[index] != WAY_UNSUITED;
        if (place == 0 || rank(out->standings[index]) < rank(out->standings[out->chosen]))
            out->chosen = index;
    }
    /* Another way would have to start a long message again, so it stays on one that works. */
    const struct peer present = peer_of_message(facts->message);
    int index = facts->message->units_done > 0 ? route_way_index(facts->route, &present) : -1;
    if (index >= 0 && out->standings[index] == WAY_OPEN)
        out->chosen = (size_t)index;
}
