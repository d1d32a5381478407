#include "channels/drivers/sip/port.h"

#include <event2/event.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "channels/drivers/sip/agent.h"
#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/metrics.h"

enum {
    BLOCK_MS = 20,
    CATCH_UP_MAX = 50,  /* blocks; after a longer stall the rest of the time is let go */
    NOTES_AT_ONCE = 16, /* so that a rush of calls does not hold up the audio */
    LINGER_MS = 240,    /* of silence before our BYE, which would overtake the last audio */
};

enum phase {
    PHASE_SETTING_UP,
    PHASE_TALKING,
    PHASE_LINGERING, /* the host has hung up */
    PHASE_CLEARING,  /* the signalling thread has been told to */
    PHASE_DRAINING,  /* the peer has hung up; the host hears what is left */
    PHASE_OVER,      /* `ended` is due */
};

struct port_call {
    struct call call;
    struct le le, by_id;
    uint64_t id;
    enum phase phase;
    int64_t left_ms; /* of lingering or draining */
    struct rtp_stream *stream;
    bool t38_given_up;
    enum call_cause cause;
    char detail[SIP_DETAIL_SIZE];
};

static struct sip_port *port_of(const struct port_call *call)
{
    return CONTAINER_OF(call->call.port, struct sip_port, port);
}

void sip_port_post(struct sip_port *port, struct sip_note order)
{
    order.recipient = port->signalling;
    if (port->stopping)
        sip_note_discard(&order);
    else
        sip_agent_post(&order);
}

static void stop(struct sip_port *port)
{
    sip_port_post(port, (struct sip_note){ .kind = NOTE_STOP });
    port->stopping = true;
}

static void stop_if_retired(struct sip_port *port)
{
    if (port->retiring && list_isempty(&port->calls))
        stop(port);
}

static void run_clock(struct sip_port *port, bool running)
{
    struct timespec period = { .tv_nsec = running ? BLOCK_MS * 1000000L : 0 };
    port->turn_ms = clock_steady_ms();
    timerfd_settime(port->clock, 0, &(struct itimerspec){ period, period }, NULL);
}

static struct port_call *add_call(struct sip_port *port, uint64_t id)
{
    struct port_call *call = MEMORY_NEW(struct port_call);

    call->call.port = &port->port;
    call->id = id;
    if (list_isempty(&port->calls))
        run_clock(port, true);
    list_append(&port->calls, &call->le, call);
    list_append(sip_index_bucket(&port->by_id, id), &call->by_id, call);
    port->call_count++;
    return call;
}

static void end_call(struct port_call *call)
{
    struct sip_port *port = port_of(call);

    call->phase = PHASE_OVER;
    list_unlink(&call->le);
    list_unlink(&call->by_id);
    port->call_count--;
    if (list_isempty(&port->calls))
        run_clock(port, false);
    port->host->ended(&call->call, call->cause, call->detail);
    rtp_stream_free(call->stream);
    free(call);
    stop_if_retired(port);
}

static void clear(struct port_call *call)
{
    call->phase = PHASE_CLEARING;
    if (call->stream)
        rtp_stream_leave(call->stream);
    sip_port_post(
        port_of(call),
        (struct sip_note){ .kind = NOTE_HANG_UP, .call = call->id, .cause = call->cause });
}

static bool host_listens(const struct port_call *call)
{
    return call->phase == PHASE_TALKING || call->phase == PHASE_DRAINING;
}

static void on_key(void *arg, char key)
{
    struct port_call *call = arg;
    if (host_listens(call))
        port_of(call)->host->key(&call->call, key);
}

/* Early media runs through here too, unheard, so that the stream is settled at the answer. */
static void exchange_audio(struct port_call *call)
{
    const struct port_host *host = port_of(call)->host;
    int16_t in[DRIVER_BLOCK_SAMPLES], out[DRIVER_BLOCK_SAMPLES] = { 0 };
    bool peer_listens = call->phase < PHASE_CLEARING;

    rtp_stream_receive(call->stream, on_key, call);
    if (rtp_stream_play(call->stream, in) && host_listens(call)) {
        if (host->lost && rtp_stream_holed(call->stream))
            host->lost(&call->call);
        host->audio(&call->call, in, out);
    }
    if (call->call.keyless)
        rtp_stream_expect_no_keys(call->stream);
    if (peer_listens)
        rtp_stream_send(call->stream, out);
}

/* A firewall or a proxy may let T.38 be agreed, and then not carry it. */
static void watch_t38(struct port_call *call)
{
    struct sip_port *port = port_of(call);

    if (call->t38_given_up ||
        rtp_stream_t38_unheard_ms(call->stream) < port->settings.media_timeout.ms / 2)
        return;
    call->t38_given_up = true;
    sip_port_post(port, (struct sip_note){ .kind = NOTE_GIVE_UP_T38, .call = call->id });
}

static void step(struct port_call *call)
{
    struct sip_port *port = port_of(call);

    if (call->stream)
        exchange_audio(call);
    if (call->phase == PHASE_TALKING)
        watch_t38(call);
    call->left_ms -= BLOCK_MS;
    if (call->phase == PHASE_TALKING &&
        rtp_stream_starved_ms(call->stream) >= port->settings.media_timeout.ms) {
        call->cause = CALL_FAILED;
        TEXT_COPY(call->detail, "no media");
        clear(call);
    } else if (call->phase == PHASE_LINGERING && call->left_ms <= 0) {
        clear(call);
    } else if (call->phase == PHASE_DRAINING && call->left_ms <= 0) {
        call->phase = PHASE_OVER;
    }
}

static void take_turn(struct sip_port *port)
{
    unsigned late = 0;

    port->turn_ms += BLOCK_MS;
    for (struct le *le = port->calls.head; le; le = le->next) {
        struct port_call *call = le->data;
        step(call);
        late += call->phase == PHASE_TALKING && clock_steady_ms() >= port->turn_ms + BLOCK_MS;
    }
    if (late)
        metrics_count_many(METRIC_LATE_BLOCKS, port->port.name, late);
}

static void on_clock(evutil_socket_t fd, short what, void *arg)
{
    struct sip_port *port = arg;
    uint64_t due;
    (void)what;

    if (read(fd, &due, sizeof due) != sizeof due)
        return;
    port->turn_ms += (int64_t)(due - MIN(due, CATCH_UP_MAX)) * BLOCK_MS;
    for (uint64_t turn = 0; turn < due && turn < CATCH_UP_MAX; turn++)
        take_turn(port);
    for (struct le *le = port->calls.head, *next; le; le = next) {
        struct port_call *call = le->data;
        next = le->next;
        if (call->phase == PHASE_OVER) {
            end_call(call);
            port->host->changed(port->arg, &port->port);
        }
    }
}

static void on_invited(struct sip_port *port, const struct sip_note *note)
{
    const struct sip_parties *parties = &note->parties;
    struct call_numbers numbers = { parties->calling, parties->called, parties->withheld };

    if (note->kind == NOTE_REFUSED) {
        port_refuse(port->host, port->arg, &port->port, &numbers, note->refusal);
        return;
    }
    port->host->incoming(port->arg, &add_call(port, note->call)->call, &numbers);
    port->host->changed(port->arg, &port->port);
}

static void on_ended(struct port_call *call, const struct sip_note *note)
{
    struct sip_port *port = port_of(call);

    if (call->phase <= PHASE_TALKING) { /* otherwise we had our own reason first */
        call->cause = note->cause;
        TEXT_COPY(call->detail, note->detail);
    }
    if (call->phase == PHASE_TALKING) {
        call->phase = PHASE_DRAINING;
        rtp_stream_leave(call->stream);
        call->left_ms =
            rtp_stream_buffered_ms(call->stream) + port->settings.jitter_buffer.ms + 2 * BLOCK_MS;
        return;
    }
    end_call(call);
    port->host->changed(port->arg, &port->port);
}

static void on_call_note(struct port_call *call, const struct sip_note *note)
{
    struct sip_port *port = port_of(call);

    if (note->kind == NOTE_MEDIA) {
        if (!call->stream)
            call->stream = rtp_stream_new(&port->settings, note->socket);
        rtp_stream_agree(call->stream, &note->terms);
    } else if (note->kind == NOTE_ANSWERED && call->phase == PHASE_SETTING_UP) {
        call->phase = PHASE_TALKING;
        port->host->answered(&call->call);
    } else if (note->kind == NOTE_KEY) {
        on_key(call, note->key);
    } else if (note->kind == NOTE_ENDED) {
        on_ended(call, note);
    }
}

static bool has_id(struct le *le, void *id)
{
    return ((struct port_call *)le->data)->id == *(uint64_t *)id;
}

static void on_reports(evutil_socket_t fd, short what, void *arg)
{
    struct sip_port *port = arg;
    struct sip_note note;
    (void)fd;
    (void)what;

    for (int taken = 0; taken < NOTES_AT_ONCE && sip_mail_take(port->reports, &note); taken++) {
        if (port->stopping && note.kind != NOTE_STOPPED) {
            sip_note_discard(&note); /* a call that came too late, and has been cleared */
        } else if (note.kind == NOTE_STATUS) {
            if (!port->retiring)
                TEXT_COPY(port->down, note.detail);
            port->host->changed(port->arg, &port->port);
        } else if (note.kind == NOTE_STOPPED) {
            port->stopped = true;
            port->host->changed(port->arg, &port->port);
        } else if (note.kind == NOTE_OWN) {
            port->heard(port, &note);
        } else if (note.kind == NOTE_INCOMING || note.kind == NOTE_REFUSED) {
            on_invited(port, &note);
        } else { /* a call is there until its NOTE_ENDED */
            struct list *bucket = sip_index_bucket(&port->by_id, note.call);
            on_call_note(list_apply(bucket, true, has_id, &note.call)->data, &note);
        }
    }
}

struct port_status sip_port_status(const struct port *base)
{
    const struct sip_port *port = CONTAINER_OF(base, const struct sip_port, port);
    const struct sip_call_settings *settings = &port->settings;
    unsigned channels = (unsigned)settings->channels;
    unsigned calls = port->call_count;
    unsigned taken = calls + (unsigned)settings->held_back;
    bool up = !*port->down;

    return (struct port_status){ .up = up,
                                 .detail = port->down,
                                 .channels = channels,
                                 .outgoing =
                                     channels - MIN((unsigned)settings->held_back, channels),
                                 .in_use = MIN(calls, channels),
                                 .gone = port->stopped,
                                 .free_to_dial = up && taken < channels ? channels - taken : 0 };
}

struct call *sip_port_dial(struct port *base, const struct dial_order *order, void *user)
{
    struct sip_port *port = CONTAINER_OF(base, struct sip_port, port);
    struct sip_note note = { .kind = NOTE_DIAL, .ring_ms = order->ring_ms };

    if (sip_port_status(base).free_to_dial == 0)
        return NULL;
    note.call = 2 * port->dialled++;
    note.parties.withheld = order->numbers.withheld;
    note.parties.extension = order->extension;
    TEXT_COPY(note.parties.line, order->line ? order->line : "");
    struct port_call *call = add_call(port, note.call);
    call->call.user = user;
    if (TEXT_COPY(note.parties.calling, order->numbers.calling) &&
        TEXT_COPY(note.parties.called, order->numbers.called)) {
        sip_port_post(port, note);
    } else {
        call->phase = PHASE_OVER;
        call->cause = CALL_FAILED;
        TEXT_COPY(call->detail, "number too long");
    }
    return &call->call;
}

void sip_port_answer(struct call *base)
{
    struct port_call *call = CONTAINER_OF(base, struct port_call, call);

    if (call->phase == PHASE_SETTING_UP)
        sip_port_post(port_of(call), (struct sip_note){ .kind = NOTE_ANSWER, .call = call->id });
}

void sip_port_hang_up(struct call *base, enum call_cause cause)
{
    struct port_call *call = CONTAINER_OF(base, struct port_call, call);

    if (call->phase == PHASE_SETTING_UP) {
        call->cause = cause;
        clear(call);
    } else if (call->phase == PHASE_TALKING) {
        call->cause = cause;
        call->phase = PHASE_LINGERING;
        call->left_ms = LINGER_MS;
    } else if (call->phase == PHASE_DRAINING) {
        call->phase = PHASE_OVER;
    }
}

struct call_quality sip_port_quality(struct call *base)
{
    struct port_call *call = CONTAINER_OF(base, struct port_call, call);

    return call->stream ? rtp_stream_quality(call->stream) : (struct call_quality){ 0 };
}

void sip_port_expect_fax(struct call *base)
{
    struct port_call *call = CONTAINER_OF(base, struct port_call, call);

    sip_port_post(port_of(call), (struct sip_note){ .kind = NOTE_EXPECT_FAX, .call = call->id });
}

void sip_port_retire(struct sip_port *port)
{
    port->retiring = true;
    TEXT_COPY(port->down, "removed from the settings");
    stop_if_retired(port);
}

static void free_own(struct sip_port *port)
{
    if (port->clock_event)
        event_free(port->clock_event);
    if (port->report_event)
        event_free(port->report_event);
    if (port->clock >= 0)
        close(port->clock);
    sip_mail_free(port->reports);
}

static void await_stop(struct sip_port *port)
{
    struct sip_note note;

    while (!port->stopped) {
        if (!sip_mail_take(port->reports, &note)) {
            poll(&(struct pollfd){ sip_mail_fd(port->reports), POLLIN, 0 }, 1, -1);
            continue;
        }
        port->stopped = note.kind == NOTE_STOPPED;
        sip_note_discard(&note);
    }
}

void sip_port_close(struct sip_port *port)
{
    TEXT_COPY(port->down, "closed");
    for (struct le *le = port->calls.head, *next; le; le = next) {
        struct port_call *call = le->data;
        next = le->next;
        if (call->phase <= PHASE_TALKING)
            call->cause = CALL_PORT_DOWN;
        end_call(call);
    }
    stop(port);
    await_stop(port);
    sip_agent_release();
    free_own(port);
}

static struct event *watch(struct event_base *base, int fd, event_callback_fn callback, void *arg)
{
    struct event *event = memory_checked(event_new(base, fd, EV_READ | EV_PERSIST, callback, arg));
    event_add(event, NULL);
    return event;
}

enum smc_err sip_port_open(struct sip_port *port, const struct port_setup *setup,
                           struct fault *fault)
{
    port->host = setup->host;
    port->arg = setup->arg;
    TEXT_COPY(port->down, "starting");
    port->clock = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
    port->reports = port->clock < 0 ? NULL : sip_mail_new();

    int err = port->reports ? sip_agent_hold() : errno;
    if (err) {
        free_own(port);
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot open %s: %s", port->port.name,
                         strerror(err));
    }
    port->clock_event = watch(setup->base, port->clock, on_clock, port);
    port->report_event = watch(setup->base, sip_mail_fd(port->reports), on_reports, port);
    return SMC_OK;
}
