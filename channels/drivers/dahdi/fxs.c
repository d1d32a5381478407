/* fxs.c - ports that telephones plug into: we are their exchange.
 * The lines always listen, and their timers count the blocks heard. */
#include <errno.h>
#include <spandsp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "channels/drivers/dahdi/caller_id.h"
#include "channels/drivers/dahdi/span.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum {
    FIRST_DIGIT_MS = 15000,
    PULSE_DIGIT_MS = 1500, /* from the first pulse of a slow 0 until DAHDI reports it */
    RING_PULSE_MS = 250,
    REVERSAL_TO_TONE_MS = 200,
    DATA_TO_RING_MS = 300,
    DISCONNECT_MS = 1000, /* kewlstart's break in the loop current; the hook cannot be read */
};

enum { DEFAULT_TONE_ZONE = -1 };

enum fxs_state {
    FXS_IDLE,
    FXS_BEFORE_RING, /* caller ID of the kinds that come first */
    FXS_RINGING,
    FXS_OFF_HOOK, /* dialling, or in a call */
    FXS_CLEARING, /* we have hung up */
    FXS_LEFT_OFF_HOOK,
    FXS_RESTING,
};

struct fxs_port {
    enum fxs_state state;
    int64_t state_ms;
    bool refused; /* the last call never connected */
    dtmf_rx_state_t *keys;
    struct caller_id_burst burst;
    int64_t burst_at_ms; /* in state_ms */
    size_t blocks_sent;
};

static struct fxs_port *port_of(const struct line *line)
{
    return &((struct fxs_port *)line->span->state)[line->index];
}

static const struct caller_id_variant *variant_of(const struct line *line)
{
    return caller_id_variant(line->span->settings->caller_id);
}

static void enter(struct line *line, enum fxs_state state)
{
    port_of(line)->state = state;
    port_of(line)->state_ms = 0;
}

static bool is_off_hook(const struct line *line)
{
    struct dahdi_params params;
    return device_params(line->voice.fd, &params) && params.rxisoffhook;
}

static bool is_calling(const struct line *line)
{
    return port_of(line)->state == FXS_BEFORE_RING || port_of(line)->state == FXS_RINGING;
}

/* Once the ringing is over, before which a card refuses a change of polarity. */
static void stop_calling(struct line *line)
{
    voice_discard_unsent(&line->voice);
    if (variant_of(line)->reverses_line)
        device_set(line->voice.fd, DAHDI_SETPOLARITY, 0);
}

/* From the first block of the burst being written to the ring that may follow it. */
static int64_t burst_span_ms(const struct line *line)
{
    return (int64_t)port_of(line)->burst.block_count * VOICE_BLOCK_MS +
           line->span->settings->write_ahead.ms + DATA_TO_RING_MS;
}

static void ring(struct line *line)
{
    const struct config_span *settings = line->span->settings;
    const struct config_durations *usual = &settings->ring_cadence;
    enum caller_id_alert alert = variant_of(line)->alert;
    struct dahdi_ring_cadence cadence = { { 0 } };
    int *step = cadence.ringcadence;

    if (alert == CALLER_ID_AFTER_RING || alert == CALLER_ID_AFTER_PULSE) {
        int64_t first_ms = alert == CALLER_ID_AFTER_PULSE ? RING_PULSE_MS : usual->ms[0];
        int64_t pause_ms = settings->caller_id_delay.ms + burst_span_ms(line);
        if (alert == CALLER_ID_AFTER_RING && pause_ms < usual->ms[1])
            pause_ms = usual->ms[1];
        *step++ = (int)first_ms;
        *step++ = (int)pause_ms;
        port_of(line)->burst_at_ms = first_ms + settings->caller_id_delay.ms;
    }
    for (size_t i = 0; i < usual->count; i++)
        step[i] = (int)usual->ms[i];
    step[0] = -step[0]; /* DAHDI repeats from the negative step */

    enter(line, FXS_RINGING);
    if (ioctl(line->voice.fd, DAHDI_SETCADENCE, &cadence) != 0 ||
        (!device_set(line->voice.fd, DAHDI_HOOK, DAHDI_RING) && errno != EINPROGRESS))
        span_call_abandon(line->call, "cannot ring");
}

static void start_calling(struct line *line)
{
    const struct caller_id_variant *variant = variant_of(line);
    struct span_call *call = line->call;
    struct fxs_port *port = port_of(line);
    struct caller_id id = { .withheld = call->withheld };
    int64_t least_ms = line->span->settings->min_ring.ms;
    time_t now = time(NULL);
    struct tm local;

    TEXT_COPY(id.number, call->calling);
    caller_id_render(variant, &id, localtime_r(&now, &local), &port->burst);
    port->blocks_sent = 0;
    span_call_wait(call, call->ring_ms > least_ms ? call->ring_ms : least_ms);
    if (variant->alert != CALLER_ID_AFTER_TONE) {
        ring(line);
        return;
    }
    if (variant->reverses_line)
        device_set(line->voice.fd, DAHDI_SETPOLARITY, 1);
    port->burst_at_ms = variant->reverses_line ? REVERSAL_TO_TONE_MS : 0;
    enter(line, FXS_BEFORE_RING);
}

static void send_caller_id(struct line *line)
{
    struct fxs_port *port = port_of(line);
    if (port->state_ms < port->burst_at_ms || port->blocks_sent == port->burst.block_count)
        return;
    if (!port->blocks_sent) {
        /* A card powers its audio path down on hook. Spans without one refuse the request. */
        device_set(line->voice.fd, DAHDI_ONHOOKTRANSFER, (int)burst_span_ms(line));
        voice_begin_sending(&line->voice);
    }
    voice_send(&line->voice, port->burst.blocks[port->blocks_sent++]);
}

static void fxs_abandon(struct span_call *call)
{
    struct line *line = call->line;
    if (is_calling(line)) {
        device_set(line->voice.fd, DAHDI_HOOK, DAHDI_RINGOFF);
        stop_calling(line);
        enter(line, FXS_RESTING);
    } else if (port_of(line)->state == FXS_OFF_HOOK) {
        device_set(line->voice.fd, DAHDI_HOOK, DAHDI_ONHOOK);
        port_of(line)->refused = !call->answered;
        enter(line, FXS_CLEARING);
    }
}

static void fxs_release(struct span_call *call)
{
    fxs_abandon(call);
    span_call_finish(call);
}

static void fxs_digits_ended(struct span_call *call)
{
    if (!*call->called) {
        fxs_release(call);
        return;
    }
    span_call_offer(call);
}

static void on_key(struct line *line, char key)
{
    struct span_call *call = line->call;
    if (!call || call->state != SPAN_CALL_DIGITS)
        return;

    size_t len = strlen(call->called);
    device_set(line->voice.fd, DAHDI_SENDTONE, DAHDI_TONE_STOP);
    if (key == '#' && len) {
        span_call_offer(call);
    } else if (len + 1 < sizeof call->called && strchr("0123456789*#", key)) {
        call->called[len] = key;
        span_call_wait(call, line->span->settings->digit_timeout.ms);
    } else {
        fxs_release(call);
    }
}

static void on_first_pulse(struct line *line)
{
    if (!line->call || line->call->state != SPAN_CALL_DIGITS)
        return;
    device_set(line->voice.fd, DAHDI_SENDTONE, DAHDI_TONE_STOP);
    span_call_wait(line->call, PULSE_DIGIT_MS + line->span->settings->digit_timeout.ms);
}

static void give_dial_tone(struct line *line)
{
    struct span_call *waiting = line->call, *call = span_call_incoming(line);

    TEXT_COPY(call->calling, line->span->settings->numbers.items[line->index]);
    dtmf_rx_init(port_of(line)->keys, NULL, NULL);
    dtmf_rx_parms(port_of(line)->keys, 1, -1, -1, -99); /* deaf to the echo of the dial tone */
    device_set(line->voice.fd, DAHDI_SENDTONE, DAHDI_TONE_DIALTONE);
    span_call_wait(call, FIRST_DIGIT_MS);
    if (waiting)
        span_call_end(waiting, CALL_BUSY);
}

static void on_off_hook(struct line *line)
{
    enum fxs_state state = port_of(line)->state;
    bool answers = is_calling(line);

    if ((!answers && state != FXS_IDLE && state != FXS_RESTING) || *line->span->down)
        return;
    /* Refused during kewlstart's break. A resting port looks again with every block. */
    if (!device_set(line->voice.fd, DAHDI_HOOK, DAHDI_OFFHOOK))
        return;
    enter(line, FXS_OFF_HOOK);
    if (answers) {
        stop_calling(line);
        span_call_connected(line->call);
    } else {
        give_dial_tone(line);
    }
}

static void on_on_hook(struct line *line, bool flash)
{
    struct span_call *call = line->call;

    if (port_of(line)->state != FXS_OFF_HOOK ||
        (flash && call->state == SPAN_CALL_DIGITS && !*call->called))
        return;
    if (flash)
        voice_discard_unsent(&line->voice);
    else
        device_set(line->voice.fd, DAHDI_HOOK, DAHDI_ONHOOK);
    enter(line, FXS_RESTING);
    span_call_end(call, CALL_NORMAL);
}

/* A flash is all that DAHDI says of a telephone that is lifted again within 1.25 s. */
static void fxs_event(struct line *line, int event)
{
    bool flash = event == DAHDI_EVENT_WINKFLASH;

    if (flash || event == DAHDI_EVENT_ONHOOK)
        on_on_hook(line, flash);
    if (flash || event == DAHDI_EVENT_RINGOFFHOOK)
        on_off_hook(line);
    else if (event == DAHDI_EVENT_PULSE_START)
        on_first_pulse(line);
    else if (event & DAHDI_EVENT_PULSEDIGIT)
        on_key(line, (char)(event & 0x7f));
}

static void end_clearing(struct line *line)
{
    if (!port_of(line)->refused || !is_off_hook(line)) {
        enter(line, FXS_RESTING);
        return;
    }
    device_set(line->voice.fd, DAHDI_SENDTONE, DAHDI_TONE_CONGESTION);
    enter(line, FXS_LEFT_OFF_HOOK);
}

static void wait_for_on_hook(struct line *line)
{
    if (!is_off_hook(line)) {
        device_set(line->voice.fd, DAHDI_SENDTONE, DAHDI_TONE_STOP);
        enter(line, FXS_RESTING);
    } else if (line->call) {
        span_call_end(line->call, CALL_BUSY);
    }
}

static void listen_for_keys(struct line *line, const int16_t *block)
{
    char keys[8];
    dtmf_rx(port_of(line)->keys, block, DRIVER_BLOCK_SAMPLES);
    size_t count = dtmf_rx_get(port_of(line)->keys, keys, sizeof keys - 1);
    for (size_t i = 0; i < count; i++)
        on_key(line, keys[i]);
}

static void fxs_heard(struct line *line, const int16_t *block)
{
    struct fxs_port *port = port_of(line);

    port->state_ms += VOICE_BLOCK_MS;
    switch (port->state) {
    case FXS_IDLE:
        if (!line->call || line->call->state != SPAN_CALL_DIALLED)
            break;
        if (is_off_hook(line))
            on_off_hook(line);
        else
            start_calling(line);
        break;
    case FXS_BEFORE_RING:
        send_caller_id(line);
        if (port->state_ms >= port->burst_at_ms + burst_span_ms(line))
            ring(line);
        break;
    case FXS_RINGING:
        send_caller_id(line);
        break;
    case FXS_OFF_HOOK:
        if (line->call->state == SPAN_CALL_DIGITS)
            listen_for_keys(line, block);
        break;
    case FXS_CLEARING:
        if (port->state_ms >= DISCONNECT_MS)
            end_clearing(line);
        break;
    case FXS_LEFT_OFF_HOOK:
        wait_for_on_hook(line);
        break;
    case FXS_RESTING: /* DAHDI gives no off-hook event so soon after a call */
        if (is_off_hook(line))
            on_off_hook(line);
        else if (port->state_ms >= line->span->settings->line_rest.ms)
            enter(line, FXS_IDLE);
        break;
    }
}

static struct line *fxs_choose(struct span *span, const struct call_numbers *numbers,
                               enum call_cause *refusal)
{
    int index = number_find(&span->settings->numbers, numbers->called);
    if (index >= 0 && !span->lines[index].call)
        return &span->lines[index];
    *refusal = index < 0 ? CALL_UNASSIGNED : CALL_BUSY;
    return NULL;
}

static bool fxs_attach(struct span *span, struct fault *fault)
{
    for (size_t i = 0; i < span->layout.count; i++) {
        struct line *line = &span->lines[i];
        /* Without one, DAHDI neither rings nor gives a dial tone. */
        if (!device_set(line->voice.fd, DAHDI_SETTONEZONE, DEFAULT_TONE_ZONE)) {
            fault_describe(fault, SMC_ERR_UNAVAILABLE, NULL,
                           "no tone zone: system.conf needs loadzone and defaultzone");
            return false;
        }
        voice_listen(&line->voice, true);
        enter(line, is_off_hook(line) ? FXS_RESTING : FXS_IDLE);
    }
    return true;
}

static void *fxs_create(struct span *span)
{
    struct fxs_port *ports = memory_zeroed(span->layout.count, sizeof *ports);
    for (size_t i = 0; i < span->layout.count; i++)
        ports[i].keys = memory_checked(dtmf_rx_init(NULL, NULL, NULL));
    return ports;
}

static void fxs_destroy(struct span *span)
{
    for (size_t i = 0; i < span->layout.count; i++)
        dtmf_rx_free(port_of(&span->lines[i])->keys);
    free(span->state);
}

const struct signalling fxs_signalling = {
    .create = fxs_create,
    .destroy = fxs_destroy,
    .attach = fxs_attach,
    .choose = fxs_choose,
    .answer = span_call_connected,
    .release = fxs_release,
    .abandon = fxs_abandon,
    .digits_ended = fxs_digits_ended,
    .heard = fxs_heard,
    .event = fxs_event,
};
