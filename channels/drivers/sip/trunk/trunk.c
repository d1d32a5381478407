/* trunk.c - the `sip` driver. This half runs on the event loop and carries the audio; signalling,
 * TLS and DNS are on the agent's thread, and can never hold it up.
 *
 * One timer steps all of a trunk's calls, with one read and one write each. */
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "channels/drivers/sip/agent.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum {
    BLOCK_MS = 20,
    CATCH_UP_MAX = 50, /* blocks; after a longer stall the rest of the time is let go */
    LINGER_MS = 240,   /* of silence before our BYE, which would overtake the last audio */
};

enum phase {
    PHASE_SETTING_UP,
    PHASE_TALKING,
    PHASE_LINGERING, /* the host has hung up */
    PHASE_CLEARING,  /* the agent has been told to */
    PHASE_DRAINING,  /* the peer has hung up; the host hears what is left */
    PHASE_OVER,      /* `ended` is due */
};

struct trunk_call {
    struct call call;
    struct le le;
    uint64_t id;
    enum phase phase;
    int64_t left_ms; /* of lingering or draining */
    struct rtp_stream *stream;
    enum call_cause cause;
    char detail[SIP_DETAIL_SIZE];
};

struct trunk {
    struct port port;
    struct sip_profile profile;
    const struct port_host *host;
    void *arg;
    struct sip_mail *orders, *reports;
    struct sip_agent *agent;
    int clock;
    struct event *clock_event, *report_event;
    struct list calls;
    uint64_t dialled;
    char down[SIP_DETAIL_SIZE]; /* why, or "" */
};

extern const struct driver sip_driver;

static struct trunk *trunk_of(const struct trunk_call *call)
{
    return CONTAINER_OF(call->call.port, struct trunk, port);
}

static void run_clock(struct trunk *trunk, bool running)
{
    struct timespec period = { .tv_nsec = running ? BLOCK_MS * 1000000L : 0 };
    timerfd_settime(trunk->clock, 0, &(struct itimerspec){ period, period }, NULL);
}

static struct trunk_call *add_call(struct trunk *trunk, uint64_t id)
{
    struct trunk_call *call = MEMORY_NEW(struct trunk_call);

    call->call.port = &trunk->port;
    call->id = id;
    if (list_isempty(&trunk->calls))
        run_clock(trunk, true);
    list_append(&trunk->calls, &call->le, call);
    return call;
}

static void end_call(struct trunk_call *call)
{
    struct trunk *trunk = trunk_of(call);

    call->phase = PHASE_OVER;
    list_unlink(&call->le);
    if (list_isempty(&trunk->calls))
        run_clock(trunk, false);
    rtp_stream_free(call->stream);
    trunk->host->ended(&call->call, call->cause, call->detail);
    free(call);
}

static void clear(struct trunk_call *call)
{
    call->phase = PHASE_CLEARING;
    sip_mail_post(
        trunk_of(call)->orders,
        &(struct sip_note){ .kind = NOTE_HANG_UP, .call = call->id, .cause = call->cause });
}

static bool host_listens(const struct trunk_call *call)
{
    return call->phase == PHASE_TALKING || call->phase == PHASE_DRAINING;
}

static void on_key(void *arg, char key)
{
    struct trunk_call *call = arg;
    if (host_listens(call))
        trunk_of(call)->host->key(&call->call, key);
}

/* Early media runs through here too, unheard, so that the stream is settled at the answer. */
static void exchange_audio(struct trunk_call *call)
{
    int16_t in[DRIVER_BLOCK_SAMPLES], out[DRIVER_BLOCK_SAMPLES] = { 0 };
    bool peer_listens = call->phase < PHASE_CLEARING;

    rtp_stream_receive(call->stream, on_key, call);
    if (rtp_stream_play(call->stream, in) && host_listens(call))
        trunk_of(call)->host->audio(&call->call, in, out);
    if (peer_listens)
        rtp_stream_send(call->stream, out);
}

static void step(struct trunk_call *call)
{
    struct trunk *trunk = trunk_of(call);

    if (call->stream)
        exchange_audio(call);
    call->left_ms -= BLOCK_MS;
    if (call->phase == PHASE_TALKING &&
        rtp_stream_starved_ms(call->stream) >= trunk->profile.settings->media_timeout.ms) {
        call->cause = CALL_FAILED;
        TEXT_COPY(call->detail, "no media");
        clear(call);
    } else if (call->phase == PHASE_LINGERING && call->left_ms <= 0) {
        clear(call);
    } else if (call->phase == PHASE_DRAINING && call->left_ms <= 0) {
        call->phase = PHASE_OVER;
    }
}

static void on_clock(evutil_socket_t fd, short what, void *arg)
{
    struct trunk *trunk = arg;
    uint64_t due;
    (void)what;

    if (read(fd, &due, sizeof due) != sizeof due)
        return;
    for (uint64_t turn = 0; turn < due && turn < CATCH_UP_MAX; turn++)
        for (struct le *le = trunk->calls.head; le; le = le->next)
            step(le->data);
    for (struct le *le = trunk->calls.head, *next; le; le = next) {
        struct trunk_call *call = le->data;
        next = le->next;
        if (call->phase == PHASE_OVER) {
            end_call(call);
            trunk->host->changed(trunk->arg, &trunk->port);
        }
    }
}

static void on_incoming(struct trunk *trunk, const struct sip_note *note)
{
    const struct sip_parties *parties = &note->parties;
    struct call_numbers numbers = { parties->calling, parties->called, parties->withheld };

    trunk->host->incoming(trunk->arg, &add_call(trunk, note->call)->call, &numbers);
    trunk->host->changed(trunk->arg, &trunk->port);
}

static void on_ended(struct trunk_call *call, const struct sip_note *note)
{
    struct trunk *trunk = trunk_of(call);

    if (call->phase <= PHASE_TALKING) { /* otherwise we had our own reason first */
        call->cause = note->cause;
        TEXT_COPY(call->detail, note->detail);
    }
    if (call->phase == PHASE_TALKING) {
        call->phase = PHASE_DRAINING;
        call->left_ms = rtp_stream_buffered_ms(call->stream) +
                        trunk->profile.settings->jitter_buffer.ms + 2 * BLOCK_MS;
        return;
    }
    end_call(call);
    trunk->host->changed(trunk->arg, &trunk->port);
}

static void on_call_note(struct trunk_call *call, const struct sip_note *note)
{
    struct trunk *trunk = trunk_of(call);

    if (note->kind == NOTE_MEDIA) {
        if (!call->stream)
            call->stream = rtp_stream_new(trunk->profile.settings, note->socket);
        rtp_stream_agree(call->stream, &note->terms);
    } else if (note->kind == NOTE_ANSWERED && call->phase == PHASE_SETTING_UP) {
        call->phase = PHASE_TALKING;
        trunk->host->answered(&call->call);
    } else if (note->kind == NOTE_KEY) {
        on_key(call, note->key);
    } else if (note->kind == NOTE_ENDED) {
        on_ended(call, note);
    }
}

static bool has_id(struct le *le, void *id)
{
    return ((struct trunk_call *)le->data)->id == *(uint64_t *)id;
}

static void on_reports(evutil_socket_t fd, short what, void *arg)
{
    struct trunk *trunk = arg;
    struct sip_note note;
    (void)fd;
    (void)what;

    while (sip_mail_take(trunk->reports, &note)) {
        if (note.kind == NOTE_STATUS) {
            TEXT_COPY(trunk->down, note.detail);
            trunk->host->changed(trunk->arg, &trunk->port);
        } else if (note.kind == NOTE_INCOMING) {
            on_incoming(trunk, &note);
        } else { /* a call is there until its NOTE_ENDED */
            on_call_note(list_apply(&trunk->calls, true, has_id, &note.call)->data, &note);
        }
    }
}

static struct port_status trunk_status(const struct port *port)
{
    const struct trunk *trunk = CONTAINER_OF(port, const struct trunk, port);
    const struct config_trunk *settings = trunk->profile.settings;
    unsigned channels = (unsigned)settings->channels;
    unsigned calls = list_count(&trunk->calls);
    unsigned taken = calls + (unsigned)settings->held_back;
    bool up = !*trunk->down;

    return (struct port_status){ .up = up,
                                 .detail = trunk->down,
                                 .channels = channels,
                                 .in_use = MIN(calls, channels),
                                 .free_to_dial = up && taken < channels ? channels - taken : 0 };
}

static struct call *trunk_dial(struct port *port, const struct dial_order *order, void *user)
{
    struct trunk *trunk = CONTAINER_OF(port, struct trunk, port);
    struct sip_note note = { .kind = NOTE_DIAL, .ring_ms = order->ring_ms };

    if (trunk_status(port).free_to_dial == 0)
        return NULL;
    note.call = 2 * trunk->dialled++;
    note.parties.withheld = order->numbers.withheld;
    struct trunk_call *call = add_call(trunk, note.call);
    call->call.user = user;
    if (TEXT_COPY(note.parties.calling, order->numbers.calling) &&
        TEXT_COPY(note.parties.called, order->numbers.called)) {
        sip_mail_post(trunk->orders, &note);
    } else {
        call->phase = PHASE_OVER;
        call->cause = CALL_FAILED;
        TEXT_COPY(call->detail, "number too long");
    }
    return &call->call;
}

static void trunk_answer(struct call *base)
{
    struct trunk_call *call = CONTAINER_OF(base, struct trunk_call, call);

    if (call->phase == PHASE_SETTING_UP)
        sip_mail_post(trunk_of(call)->orders,
                      &(struct sip_note){ .kind = NOTE_ANSWER, .call = call->id });
}

static void trunk_hang_up(struct call *base, enum call_cause cause)
{
    struct trunk_call *call = CONTAINER_OF(base, struct trunk_call, call);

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

static void trunk_close(struct port *port)
{
    struct trunk *trunk = CONTAINER_OF(port, struct trunk, port);

    TEXT_COPY(trunk->down, "closed");
    for (struct le *le = trunk->calls.head, *next; le; le = next) {
        struct trunk_call *call = le->data;
        next = le->next;
        if (call->phase <= PHASE_TALKING)
            call->cause = CALL_PORT_DOWN;
        end_call(call);
    }
    sip_agent_stop(trunk->agent);
    if (trunk->clock_event)
        event_free(trunk->clock_event);
    if (trunk->report_event)
        event_free(trunk->report_event);
    if (trunk->clock >= 0)
        close(trunk->clock);
    sip_mail_free(trunk->orders);
    sip_mail_free(trunk->reports);
    free(trunk);
}

static struct event *watch(struct event_base *base, int fd, event_callback_fn callback, void *arg)
{
    struct event *event = memory_checked(event_new(base, fd, EV_READ | EV_PERSIST, callback, arg));
    event_add(event, NULL);
    return event;
}

static enum smc_err start(struct trunk *trunk, struct event_base *base, struct fault *fault)
{
    trunk->clock = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
    trunk->orders = sip_mail_new();
    trunk->reports = sip_mail_new();
    if (trunk->clock < 0 || !trunk->orders || !trunk->reports)
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "[trunk %s] %s", trunk->port.name,
                         strerror(errno));
    trunk->clock_event = watch(base, trunk->clock, on_clock, trunk);
    trunk->report_event = watch(base, sip_mail_fd(trunk->reports), on_reports, trunk);
    return sip_agent_start(&trunk->profile, trunk->orders, trunk->reports, &trunk->agent, fault);
}

/* The index-th section for this end, or NULL. */
static const struct config_trunk *find_section(const struct port_setup *setup, size_t index)
{
    for (size_t i = 0; i < setup->config->trunk.count; i++) {
        const struct config_trunk *settings = &setup->config->trunk.items[i];
        if (settings->far_end == setup->far_end && index-- == 0)
            return settings;
    }
    return NULL;
}

static size_t trunk_count(const struct port_setup *setup)
{
    size_t count = 0;
    while (find_section(setup, count))
        count++;
    return count;
}

static enum smc_err trunk_open(const struct port_setup *setup, size_t index, struct port **out,
                               struct fault *fault)
{
    const struct config_trunk *settings = find_section(setup, index);

    if (!settings)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "there is no such trunk");
    struct trunk *trunk = MEMORY_NEW(struct trunk);
    trunk->port =
        (struct port){ .driver = &sip_driver, .name = settings->name, .group = settings->group };
    trunk->host = setup->host;
    trunk->arg = setup->arg;
    trunk->clock = -1;
    TEXT_COPY(trunk->down, "starting");

    enum smc_err err = sip_profile_read(setup->config, settings, &trunk->profile, fault);
    if (!err)
        err = start(trunk, setup->base, fault);
    if (err)
        trunk_close(&trunk->port);
    else
        *out = &trunk->port;
    return err;
}

const struct driver sip_driver = {
    .name = "sip",
    .count = trunk_count,
    .open = trunk_open,
    .close = trunk_close,
    .status = trunk_status,
    .dial = trunk_dial,
    .answer = trunk_answer,
    .hang_up = trunk_hang_up,
};
