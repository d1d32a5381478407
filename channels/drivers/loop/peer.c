#include "channels/drivers/loop/peer.h"

#include <event2/event.h>
#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/process/metrics.h"

enum {
    BLOCK_MS = 20,
    QUEUE_BLOCKS = 20, /* the longest loop.delay, from both ends */
    DIGITS_MAX = 63,
    /* A call's id: a serial number, then who dialled, then the dialler's slot. */
    ID_SLOT_MASK = 0x3ff,
    ID_FROM_EXCHANGE = 0x400,
    ID_SERIAL_SHIFT = 11,
};

enum loop_state {
    LOOP_DIALLED,
    LOOP_ARRIVED, /* the host has yet to hear of it */
    LOOP_RINGING,
    LOOP_ANSWERED, /* the host has yet to hear of it */
    LOOP_CONNECTED,
};

struct loop_call {
    struct call call;
    struct loop_peer *peer;
    TAILQ_ENTRY(loop_call) entry;
    uint32_t id;
    enum loop_state state;
    bool incoming, held;
    bool hung_up;  /* by us */
    bool released; /* by the other end */
    enum call_cause cause;
    int64_t due_ms; /* the end of ringing or, in real time, of the next block */
    uint32_t ring_ms;
    bool withheld;
    char calling[DIGITS_MAX + 1], called[DIGITS_MAX + 1];
    size_t heard_first, heard_count;
    int16_t heard[QUEUE_BLOCKS][DRIVER_BLOCK_SAMPLES];
};

static void wake(struct loop_end *end)
{
    event_active(end->work, EV_TIMEOUT, 0);
}

/* NULL when no call can have this id. */
static struct loop_call **slot_of(struct loop_peer *peer, uint32_t id)
{
    uint32_t slot = id & ID_SLOT_MASK;
    return slot < LOOP_CHANNELS_MAX ? &peer->slots[(id & ID_FROM_EXCHANGE) != 0][slot] : NULL;
}

static struct loop_call *add_call(struct loop_peer *peer, uint32_t id, enum loop_state state)
{
    struct loop_call *call = MEMORY_NEW(struct loop_call);
    call->call.port = &peer->end->port;
    call->peer = peer;
    call->id = id;
    call->state = state;
    TAILQ_INSERT_TAIL(&peer->calls, call, entry);
    *slot_of(peer, id) = call;
    peer->in_use++;
    peer->end->changed = true;
    return call;
}

static void give_up_channel(struct loop_call *call)
{
    *slot_of(call->peer, call->id) = NULL;
    call->peer->in_use--;
    call->peer->outgoing -= !call->incoming;
    call->released = true;
}

static void put_release(struct loop_peer *peer, uint32_t id, enum call_cause cause)
{
    wire_put(&peer->wire, WIRE_RELEASE, id, &(uint8_t){ (uint8_t)cause }, 1);
}

static void end_call(struct loop_peer *peer, struct loop_call *call)
{
    if (!call->released) {
        put_release(peer, call->id, call->cause);
        give_up_channel(call);
    }
    call->hung_up = true;
    peer->end->changed = true;
    if (call->state != LOOP_ARRIVED)
        peer->end->setup.host->ended(&call->call, call->cause, "");
    TAILQ_REMOVE(&peer->calls, call, entry);
    free(call);
}

/* Frames from the other end. Each taker returns false for one that breaks the rules. */

static bool take_hello(struct loop_peer *peer, struct reader payload)
{
    uint8_t version, real_time;
    uint16_t channels;

    if (!reader_u8(&payload, &version) || version != WIRE_VERSION ||
        !reader_be16(&payload, &channels) || channels > LOOP_CHANNELS_MAX ||
        !reader_u8(&payload, &real_time))
        return false;
    if (peer->end->setup.far_end) {
        peer->channels = channels;
        peer->real_time = real_time;
    }
    peer->greeted = peer->end->changed = true;
    return true;
}

static bool take_digits(struct reader *payload, struct reader *digits)
{
    return reader_lv(payload, digits) && digits->left <= DIGITS_MAX &&
           !memchr(digits->next, 0, digits->left);
}

static void report_no_channel(struct loop_end *end, struct reader calling, struct reader called)
{
    char from[DIGITS_MAX + 1] = "", to[DIGITS_MAX + 1] = "";
    memcpy(from, calling.next, calling.left);
    memcpy(to, called.next, called.left);
    port_refuse(end->setup.host, end->setup.arg, &end->port,
                &(struct call_numbers){ .calling = from, .called = to }, REFUSAL_NO_CHANNEL);
}

static bool take_setup(struct loop_peer *peer, uint32_t id, struct reader payload)
{
    bool far_end = peer->end->setup.far_end;
    struct reader calling, called;
    uint32_t ring_ms;
    uint8_t withheld;

    if (*slot_of(peer, id) || ((id & ID_FROM_EXCHANGE) != 0) == far_end ||
        !reader_be32(&payload, &ring_ms) || !reader_u8(&payload, &withheld) ||
        !take_digits(&payload, &calling) || !take_digits(&payload, &called))
        return false;
    /* When both ends take the last channel, the centre's call wins. */
    if (!far_end && peer->in_use >= peer->channels) {
        put_release(peer, id, CALL_PORT_DOWN);
        report_no_channel(peer->end, calling, called);
        return true;
    }
    struct loop_call *call = add_call(peer, id, LOOP_ARRIVED);
    call->incoming = true;
    call->ring_ms = ring_ms;
    call->withheld = withheld;
    memcpy(call->calling, calling.next, calling.left);
    memcpy(call->called, called.next, called.left);
    return true;
}

static bool take_answer(struct loop_call *call)
{
    if (call->state != LOOP_DIALLED)
        return false;
    call->state = LOOP_ANSWERED;
    return true;
}

static bool take_audio(struct loop_call *call, struct reader payload)
{
    if (call->state < LOOP_ANSWERED || call->heard_count == QUEUE_BLOCKS ||
        payload.left != sizeof call->heard[0])
        return false;
    size_t last = (call->heard_first + call->heard_count++) % QUEUE_BLOCKS;
    memcpy(call->heard[last], payload.next, payload.left);
    return true;
}

static bool take_release(struct loop_call *call, struct reader payload)
{
    uint8_t cause;
    if (!reader_u8(&payload, &cause) || cause > CALL_PORT_DOWN)
        return false;
    if (!call->hung_up)
        call->cause = (enum call_cause)cause;
    give_up_channel(call);
    return true;
}

static bool take_frame(struct loop_peer *peer, const struct wire_frame *frame)
{
    if (!peer->greeted)
        return frame->type == WIRE_HELLO && take_hello(peer, frame->payload);

    struct loop_call **slot = slot_of(peer, frame->call_id);
    if (!slot)
        return false;
    /* What was sent before our release arrived is about a call that we no longer have. */
    bool late = !*slot || (*slot)->id != frame->call_id;
    switch (frame->type) {
    case WIRE_SETUP:
        return take_setup(peer, frame->call_id, frame->payload);
    case WIRE_ANSWER:
        return late || take_answer(*slot);
    case WIRE_AUDIO:
        return late || take_audio(*slot, frame->payload);
    case WIRE_RELEASE:
        return late || take_release(*slot, frame->payload);
    default:
        return false;
    }
}

static void on_socket(int fd, short what, void *arg)
{
    struct loop_peer *peer = arg;
    struct wire_frame frame;
    (void)fd;

    if (what & EV_READ)
        wire_receive(&peer->wire);
    while (wire_next(&peer->wire, &frame))
        if (!take_frame(peer, &frame))
            peer->wire.failure = "the other end sent a malformed frame";
    wake(peer->end);
}

struct loop_peer *loop_peer_new(struct loop_end *end, int fd)
{
    const struct config_loop *settings = &end->setup.config->loop;
    struct loop_peer *peer = MEMORY_NEW(struct loop_peer);
    peer->end = end;
    TAILQ_INIT(&peer->calls);
    if (!end->setup.far_end) {
        peer->channels = (unsigned)settings->channels;
        peer->real_time = settings->real_time;
    }
    wire_open(&peer->wire, end->setup.base, fd, on_socket, peer);

    uint8_t hello[] = { WIRE_VERSION, (uint8_t)(peer->channels >> 8), (uint8_t)peer->channels,
                        peer->real_time };
    wire_put(&peer->wire, WIRE_HELLO, 0, hello, sizeof hello);
    wake(end);
    return peer;
}

void loop_peer_free(struct loop_peer *peer)
{
    for (struct loop_call *call = TAILQ_FIRST(&peer->calls), *next; call; call = next) {
        next = TAILQ_NEXT(call, entry);
        loop_call_hang_up(&call->call, CALL_PORT_DOWN);
        end_call(peer, call);
    }
    peer->end->changed |= peer->greeted;
    wire_close(&peer->wire);
    free(peer);
}

static void offer(struct loop_call *call, int64_t now_ms)
{
    const struct port_setup *setup = &call->peer->end->setup;
    /* A virtual telephone answers at once or never, so its ringing takes no time. The centre may
     * be waiting for something real. */
    bool simulated = setup->far_end && !call->peer->real_time;
    call->due_ms = now_ms + (simulated ? 0 : call->ring_ms);
    call->state = LOOP_RINGING;
    setup->host->incoming(setup->arg, &call->call,
                          &(struct call_numbers){ call->calling, call->called, call->withheld });
}

static void connect_call(struct loop_call *call, int64_t now_ms)
{
    static const int16_t silence[DRIVER_BLOCK_SAMPLES];
    const struct port_setup *setup = &call->peer->end->setup;
    struct wire *wire = &call->peer->wire;

    if (call->incoming)
        wire_put(wire, WIRE_ANSWER, call->id, NULL, 0);
    for (int64_t ms = BLOCK_MS; ms <= setup->config->loop.delay.ms; ms += BLOCK_MS)
        wire_put(wire, WIRE_AUDIO, call->id, silence, sizeof silence);
    /* All calls keep one beat, so that their blocks share a write. */
    call->due_ms = now_ms - now_ms % BLOCK_MS + BLOCK_MS;
    call->state = LOOP_CONNECTED;
    setup->host->answered(&call->call);
}

/* The worker alone keeps the pace, and the exchange follows. Returns when to come again. */
static int64_t exchange_audio(struct loop_call *call, int64_t now_ms)
{
    struct loop_peer *peer = call->peer;
    bool paced = peer->real_time && !peer->end->setup.far_end && !call->released;

    while (call->heard_count && !call->held && !call->hung_up) {
        if (paced && call->due_ms > now_ms)
            return call->due_ms;
        int16_t out[DRIVER_BLOCK_SAMPLES] = { 0 };
        peer->end->setup.host->audio(&call->call, call->heard[call->heard_first], out);
        wire_put(&peer->wire, WIRE_AUDIO, call->id, out, sizeof out);
        if (paced && clock_steady_ms() >= call->due_ms + BLOCK_MS)
            metrics_count(METRIC_LATE_BLOCKS, call->call.port->name, NULL);
        /* An empty queue starts again at its head, which is still in the cache. */
        call->heard_first = --call->heard_count ? (call->heard_first + 1) % QUEUE_BLOCKS : 0;
        call->due_ms += BLOCK_MS;
    }
    return LOOP_NEVER;
}

static int64_t advance_call(struct loop_call *call, int64_t now_ms)
{
    if (call->state == LOOP_ARRIVED && !call->released)
        offer(call, now_ms);
    if (call->state == LOOP_RINGING && !call->held && !call->released) {
        if (call->due_ms > now_ms)
            return call->due_ms;
        loop_call_hang_up(&call->call, CALL_NO_ANSWER);
    }
    if (call->state == LOOP_ANSWERED && !call->hung_up)
        connect_call(call, now_ms);
    return exchange_audio(call, now_ms);
}

int64_t loop_peer_advance(struct loop_peer *peer, int64_t now_ms)
{
    int64_t soonest_ms = LOOP_NEVER;

    /* Calls that callbacks add come last, and may wait for the next round. */
    for (struct loop_call *call = TAILQ_FIRST(&peer->calls), *next; call; call = next) {
        int64_t due_ms = advance_call(call, now_ms);
        next = TAILQ_NEXT(call, entry);
        if (call->hung_up || (call->released && !call->heard_count))
            end_call(peer, call);
        else if (due_ms < soonest_ms)
            soonest_ms = due_ms;
    }
    wire_flush(&peer->wire);
    return soonest_ms;
}

/* The telephones' calls count towards the channels held back for them. */
unsigned loop_peer_outgoing_channels(const struct loop_peer *peer)
{
    unsigned held_back = (unsigned)peer->end->setup.config->loop.held_back;
    return held_back < peer->channels ? peer->channels - held_back : 1;
}

unsigned loop_peer_free_channels(const struct loop_peer *peer)
{
    if (!peer->greeted || peer->wire.failure || peer->in_use >= peer->channels)
        return 0;
    unsigned idle = peer->channels - peer->in_use;
    if (peer->end->setup.far_end)
        return idle;
    unsigned left = loop_peer_outgoing_channels(peer) - peer->outgoing;
    return left < idle ? left : idle;
}

static void put_digits(struct writer *payload, const char *digits)
{
    writer_u8(payload, (uint8_t)strlen(digits));
    writer_text(payload, digits);
}

struct call *loop_peer_dial(struct loop_peer *peer, const struct dial_order *order, void *user)
{
    uint32_t id = ++peer->dialled << ID_SERIAL_SHIFT;
    if (peer->end->setup.far_end)
        id |= ID_FROM_EXCHANGE;
    while (*slot_of(peer, id))
        id++;
    struct loop_call *call = add_call(peer, id, LOOP_DIALLED);
    call->call.user = user;
    peer->outgoing++;
    wake(peer->end);

    const struct call_numbers *numbers = &order->numbers;
    if (strlen(numbers->calling) > DIGITS_MAX || strlen(numbers->called) > DIGITS_MAX) {
        loop_call_hang_up(&call->call, CALL_FAILED);
        return &call->call;
    }
    uint8_t bytes[WIRE_PAYLOAD_MAX];
    struct writer payload = WRITER_OVER(bytes, sizeof bytes);
    writer_be32(&payload, (uint32_t)order->ring_ms);
    writer_u8(&payload, numbers->withheld);
    put_digits(&payload, numbers->calling);
    put_digits(&payload, numbers->called);
    wire_put(&peer->wire, WIRE_SETUP, id, bytes, payload.len);
    return &call->call;
}

void loop_call_answer(struct call *generic)
{
    struct loop_call *call = CONTAINER_OF(generic, struct loop_call, call);
    if (call->state != LOOP_RINGING || call->hung_up)
        return;
    call->state = LOOP_ANSWERED;
    wake(call->peer->end);
}

void loop_call_hang_up(struct call *generic, enum call_cause cause)
{
    struct loop_call *call = CONTAINER_OF(generic, struct loop_call, call);
    if (call->hung_up)
        return;
    call->hung_up = true;
    if (!call->released)
        call->cause = cause;
    wake(call->peer->end);
}

void loop_call_hold(struct call *generic, bool held)
{
    struct loop_call *call = CONTAINER_OF(generic, struct loop_call, call);
    call->held = held && !call->peer->real_time;
    if (!held)
        wake(call->peer->end);
}
