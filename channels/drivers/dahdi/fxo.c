/* fxo.c - the far end of an analogue line: ports that behave as telephones.
 * The lines always listen, and their timers count the blocks heard. */
#include <spandsp.h>
#include <stdlib.h>
#include <string.h>

#include "channels/drivers/dahdi/caller_id.h"
#include "channels/drivers/dahdi/span.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum {
    RING_GAP_MS = 7000,       /* longer than any pause in a cadence */
    CALLER_ID_WAIT_MS = 3000, /* from the end of the first ring */
    DIAL_TONE_WAIT_MS = 5000,
    DIAL_TONE_MS = 400,
    DIAL_TONE_PEAK = 500,
    EARLY_MS = 500, /* listen a little before the exchange can have answered */
};

enum fxo_state {
    FXO_IDLE,
    FXO_RINGING,
    FXO_AWAITING_TONE,
    FXO_DIALLING,
    FXO_AWAITING_ANSWER,
    FXO_OFF_HOOK,
    FXO_RESTING,
};

struct fxo_port {
    enum fxo_state state;
    int64_t state_ms; /* while ringing, since the last ring began or ended */
    int64_t tone_ms;
    int64_t since_first_ring_ms;
    bool first_ring_over;
    bool offered; /* a refused call rings on, and is not offered again */
    bool identified;
    bool ends_with_hash; /* the number dialled */
    struct caller_id id;
    struct caller_id_reader *reader;
    dtmf_tx_state_t *keys;
};

static struct fxo_port *port_of(const struct line *line)
{
    return &((struct fxo_port *)line->span->state)[line->index];
}

static void enter(struct line *line, enum fxo_state state)
{
    struct fxo_port *port = port_of(line);
    port->state = state;
    port->state_ms = port->tone_ms = port->since_first_ring_ms = 0;
    if (state != FXO_RINGING)
        port->identified = port->offered = port->first_ring_over = false;
}

static bool is_on_hook(const struct line *line)
{
    enum fxo_state state = port_of(line)->state;
    return state == FXO_IDLE || state == FXO_RINGING || state == FXO_RESTING;
}

static void fxo_abandon(struct span_call *call)
{
    if (is_on_hook(call->line))
        return;
    device_set(call->line->voice.fd, DAHDI_HOOK, DAHDI_ONHOOK);
    enter(call->line, FXO_RESTING);
}

static void fxo_release(struct span_call *call)
{
    fxo_abandon(call);
    span_call_finish(call);
}

static void fxo_answer(struct span_call *call)
{
    device_set(call->line->voice.fd, DAHDI_HOOK, DAHDI_OFFHOOK);
    enter(call->line, FXO_OFF_HOOK);
    span_call_connected(call);
}

static void offer(struct line *line)
{
    struct fxo_port *port = port_of(line);
    struct span_call *waiting = line->call, *call = span_call_incoming(line);

    if (waiting)
        span_call_end(waiting, CALL_BUSY);
    port->offered = true;
    if (port->identified) {
        TEXT_COPY(call->calling, port->id.number);
        call->withheld = port->id.withheld;
    }
    TEXT_COPY(call->called, line->span->settings->numbers.items[line->index]);
    span_call_offer(call);
}

static void while_ringing(struct line *line)
{
    struct fxo_port *port = port_of(line);
    bool gave_up = port->since_first_ring_ms >= CALLER_ID_WAIT_MS;

    port->since_first_ring_ms += port->first_ring_over ? VOICE_BLOCK_MS : 0;
    if (port->state_ms >= RING_GAP_MS) {
        enter(line, FXO_IDLE);
        if (line->call && !line->call->outgoing)
            span_call_end(line->call, CALL_NO_ANSWER);
    } else if (!port->offered && (port->identified || gave_up)) {
        offer(line);
    }
}

static void read_caller_id(struct line *line, const int16_t *block)
{
    struct fxo_port *port = port_of(line);
    if (!caller_id_read(port->reader, block, &port->id))
        return;
    /* A new call, even if the last one has not been silent for long enough to count as over. */
    if (line->call && !line->call->outgoing)
        span_call_end(line->call, CALL_NO_ANSWER);
    port->identified = true;
    port->offered = false;
    port->state_ms = 0;
}

static void await_dial_tone(struct line *line, const int16_t *block)
{
    struct fxo_port *port = port_of(line);
    const char *number = line->call->called;
    int peak = 0;

    for (size_t i = 0; i < DRIVER_BLOCK_SAMPLES; i++)
        peak = abs(block[i]) > peak ? abs(block[i]) : peak;
    port->tone_ms = peak >= DIAL_TONE_PEAK ? port->tone_ms + VOICE_BLOCK_MS : 0;
    if (port->tone_ms >= DIAL_TONE_MS) {
        port->ends_with_hash = number[strlen(number) - 1] == '#';
        dtmf_tx_init(port->keys);
        if (*number == '+')
            dtmf_tx_put(port->keys, "00", -1);
        dtmf_tx_put(port->keys, number + (*number == '+'), -1);
        voice_begin_sending(&line->voice);
        enter(line, FXO_DIALLING);
    } else if (port->state_ms >= DIAL_TONE_WAIT_MS) {
        span_call_abandon(line->call, "no dial tone");
    }
}

static void send_keys(struct line *line)
{
    int16_t block[DRIVER_BLOCK_SAMPLES] = { 0 };
    if (dtmf_tx(port_of(line)->keys, block, DRIVER_BLOCK_SAMPLES) > 0)
        voice_send(&line->voice, block);
    else
        enter(line, FXO_AWAITING_ANSWER);
}

/* An analogue line does not signal the answer: assume it when the exchange has the whole number. */
static void await_answer(struct line *line)
{
    if (!port_of(line)->ends_with_hash &&
        port_of(line)->state_ms < line->span->settings->digit_timeout.ms - EARLY_MS)
        return;
    enter(line, FXO_OFF_HOOK);
    span_call_connected(line->call);
}

static void while_idle(struct line *line)
{
    struct fxo_port *port = port_of(line);

    if (port->identified) { /* a ring is about to come */
        port->identified = port->state_ms < RING_GAP_MS;
    } else if (line->call && line->call->state == SPAN_CALL_DIALLED) {
        device_set(line->voice.fd, DAHDI_HOOK, DAHDI_OFFHOOK);
        enter(line, FXO_AWAITING_TONE);
    }
}

static void fxo_heard(struct line *line, const int16_t *block)
{
    struct fxo_port *port = port_of(line);

    port->state_ms += VOICE_BLOCK_MS;
    switch (port->state) {
    case FXO_IDLE:
        read_caller_id(line, block);
        while_idle(line);
        break;
    case FXO_RINGING:
        read_caller_id(line, block);
        while_ringing(line);
        break;
    case FXO_AWAITING_TONE:
        await_dial_tone(line, block);
        break;
    case FXO_DIALLING:
        send_keys(line);
        break;
    case FXO_AWAITING_ANSWER:
        await_answer(line);
        break;
    case FXO_OFF_HOOK:
        break;
    case FXO_RESTING:
        read_caller_id(line, block);
        if (port->identified || port->state_ms >= line->span->settings->line_rest.ms)
            port->state = FXO_IDLE;
        break;
    }
}

/* On this side RINGOFFHOOK marks the end of a ring, and ONHOOK a break in the loop current. */
static void fxo_event(struct line *line, int event)
{
    struct fxo_port *port = port_of(line);

    if (is_on_hook(line) && (event == DAHDI_EVENT_RINGBEGIN || event == DAHDI_EVENT_RINGOFFHOOK)) {
        if (port->state != FXO_RINGING)
            enter(line, FXO_RINGING);
        port->state_ms = 0;
        port->first_ring_over |= event == DAHDI_EVENT_RINGOFFHOOK;
    } else if (!is_on_hook(line) && event == DAHDI_EVENT_ONHOOK) {
        span_call_clearing(line->call, line->call->answered ? CALL_NORMAL : CALL_REJECTED);
        fxo_release(line->call);
    }
}

static struct line *fxo_choose(struct span *span, const struct call_numbers *numbers,
                               enum call_cause *refusal)
{
    int index = number_find(&span->settings->numbers, numbers->calling);
    if (index < 0)
        *refusal = CALL_FAILED;
    return index >= 0 && !span->lines[index].call ? &span->lines[index] : NULL;
}

static bool fxo_attach(struct span *span, struct fault *fault)
{
    (void)fault;
    for (size_t i = 0; i < span->layout.count; i++) {
        voice_listen(&span->lines[i].voice, true);
        enter(&span->lines[i], FXO_RESTING);
    }
    return true;
}

static void *fxo_create(struct span *span)
{
    struct fxo_port *ports = memory_zeroed(span->layout.count, sizeof *ports);
    for (size_t i = 0; i < span->layout.count; i++) {
        ports[i].reader = caller_id_reader_new(caller_id_variant(span->settings->caller_id));
        ports[i].keys = memory_checked(dtmf_tx_init(NULL));
    }
    return ports;
}

static void fxo_destroy(struct span *span)
{
    for (size_t i = 0; i < span->layout.count; i++) {
        caller_id_reader_free(port_of(&span->lines[i])->reader);
        dtmf_tx_free(port_of(&span->lines[i])->keys);
    }
    free(span->state);
}

const struct signalling fxo_signalling = {
    .create = fxo_create,
    .destroy = fxo_destroy,
    .attach = fxo_attach,
    .choose = fxo_choose,
    .answer = fxo_answer,
    .release = fxo_release,
    .abandon = fxo_abandon,
    .heard = fxo_heard,
    .event = fxo_event,
};
