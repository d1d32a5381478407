/* peer.h - the calls on one connection between a worker and the exchange.
 *
 * Each end starts a call by sending loop.delay of silence, and from then on gives one block for
 * each block that it hears. So the two clocks move together, and stop together when one end is
 * held. Nothing is told to the host or written to the socket except from loop_peer_advance. */
#pragma once
#include <sys/queue.h>

#include "channels/drivers/driver.h"
#include "channels/drivers/loop/wire.h"

enum { LOOP_CHANNELS_MAX = 960 };

#define LOOP_NEVER INT64_MAX

struct loop_call;

/* What the peers of one port share. */
struct loop_end {
    struct port port;
    struct port_setup setup;
    struct event *work; /* made active when loop_peer_advance has something to do */
    bool changed;       /* the port's status, since the host was last told */
};

struct loop_peer {
    struct loop_end *end;
    LIST_ENTRY(loop_peer) entry;
    bool greeted;
    bool real_time; /* this and channels are the worker's settings, at both ends */
    unsigned channels;
    unsigned in_use, outgoing;
    uint32_t dialled;
    TAILQ_HEAD(, loop_call) calls; /* oldest first */
    /* By who dialled, and the slot in the call's id. A call leaves when either end releases it. */
    struct loop_call *slots[2][LOOP_CHANNELS_MAX];
    struct wire wire;
};

/* Takes fd. */
struct loop_peer *loop_peer_new(struct loop_end *end, int fd);
/* Ends its calls, each with `ended`. */
void loop_peer_free(struct loop_peer *peer);

/* Moves every call as far as it can go. Returns when, on the steady clock, one can go further
 * without news from the other end, or LOOP_NEVER. */
int64_t loop_peer_advance(struct loop_peer *peer, int64_t now_ms);

unsigned loop_peer_outgoing_channels(const struct loop_peer *peer);
unsigned loop_peer_free_channels(const struct loop_peer *peer);
/* Needs a free channel. */
struct call *loop_peer_dial(struct loop_peer *peer, const struct dial_order *order, void *user);

void loop_call_answer(struct call *call);
void loop_call_hang_up(struct call *call, enum call_cause cause);
void loop_call_hold(struct call *call, bool held);
