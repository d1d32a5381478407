/* span.c - the DAHDI driver's ports: opening, health and status. */
#include "channels/drivers/dahdi/span.h"

#include <event2/event.h>
#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"

enum { WATCH_MS = 200, ATTACH_RETRY_MS = 1000 };

extern const struct driver dahdi_driver;
static const struct driver analogue_driver;

static void on_heard(struct voice *voice, const int16_t *block)
{
    struct line *line = CONTAINER_OF(voice, struct line, voice);
    if (line->call)
        span_call_heard(line->call, block);
    if (line->span->signalling->heard)
        line->span->signalling->heard(line, block);
}

static void on_event(struct voice *voice, int dahdi_event)
{
    struct line *line = CONTAINER_OF(voice, struct line, voice);
    if (dahdi_event == DAHDI_EVENT_ALARM)
        span_review(line->span);
    else if (line->span->signalling->event)
        line->span->signalling->event(line, dahdi_event);
}

static void close_lines(struct span *span)
{
    for (size_t i = 0; i < span->layout.count; i++)
        voice_close(&span->lines[i].voice);
}

static bool attach(struct span *span, struct fault *fault)
{
    static const struct voice_handlers handlers = { on_heard, on_event };
    bool opened = true;

    for (size_t i = 0; i < span->layout.count && opened; i++)
        opened = voice_open(&span->lines[i].voice, span->layout.channels[i], span->settings,
                            span->setup.base, &handlers, fault);
    span->attached = opened && span->signalling->attach(span, fault);
    if (!span->attached)
        close_lines(span);
    return span->attached;
}

static void detach(struct span *span)
{
    if (span->attached && span->signalling->detach)
        span->signalling->detach(span);
    close_lines(span);
    span->attached = span->broken = false;
}

/* span->down is set first, so that the host cannot dial again from `ended`. */
static void abandon_calls(struct span *span)
{
    while (!LIST_EMPTY(&span->calls))
        span_call_abandon(LIST_FIRST(&span->calls), "span down");
}

static const char *find_trouble(struct span *span)
{
    struct dahdi_params params;

    for (size_t i = 0; i < span->layout.count; i++)
        span->broken |= span->lines[i].voice.failed;
    if (span->broken || !device_params(span->lines[0].voice.fd, &params)) {
        span->broken = true;
        return "the device has gone";
    }
    const char *signalling = span->signalling->check ? span->signalling->check(span) : NULL;
    const char *alarm = device_alarm(&params);
    return alarm ? alarm : signalling;
}

static void set_down(struct span *span, const char *why)
{
    char down[sizeof span->down];
    TEXT_COPY(down, why);
    if (text_equal(span->down, down))
        return;
    TEXT_COPY(span->down, down);
    span->news = true;
    span_review(span);
    if (*down)
        log_warning("span down", LOG_TEXT("span", span->port.name), LOG_TEXT("why", down));
    else
        log_info("span up", LOG_TEXT("span", span->port.name));
}

void span_check(struct span *span)
{
    if (!span->attached)
        return;
    const char *trouble = find_trouble(span);
    set_down(span, trouble ? trouble : "");
    if (trouble)
        abandon_calls(span);
}

static void try_to_attach(struct span *span)
{
    struct fault fault;
    if (clock_steady_ms() < span->attach_at_ms)
        return;
    span->attach_at_ms = clock_steady_ms() + ATTACH_RETRY_MS;
    if (!attach(span, &fault))
        set_down(span, fault.detail);
}

static struct port_status span_status(const struct port *port)
{
    const struct span *span = CONTAINER_OF(port, const struct span, port);
    struct port_status status = { .up = !*span->down,
                                  .detail = span->down,
                                  .channels = (unsigned)span->layout.count };
    int held_back = layout_is_pri(span->settings) ? span->settings->held_back : 0;
    int allowed = (int)status.channels - held_back, idle = 0;

    status.outgoing = allowed > 0 ? (unsigned)allowed : 0;
    for (size_t i = 0; i < span->layout.count; i++) {
        const struct line *line = &span->lines[i];
        status.in_use += line->call != NULL;
        allowed -= line->call && line->call->outgoing;
        idle += !line->call && !line->barred;
    }
    if (status.up && allowed > 0)
        status.free_to_dial = (unsigned)(allowed < idle ? allowed : idle);
    return status;
}

static void on_watch(evutil_socket_t fd, short what, void *arg)
{
    struct span *span = arg;
    (void)fd;

    if (!span->attached)
        try_to_attach(span);
    span_check(span);
    if (span->broken)
        detach(span);
    if (what & EV_TIMEOUT)
        for (size_t i = 0; i < span->layout.count; i++)
            if (span->lines[i].call && span_call_stalled(span->lines[i].call))
                span_call_abandon(span->lines[i].call, "no audio from DAHDI");
    timer_start(span->watch, WATCH_MS);

    struct port_status now = span_status(&span->port);
    bool changed = span->news || now.in_use != span->told.in_use ||
                   now.free_to_dial != span->told.free_to_dial;
    span->told = now;
    span->news = false;
    if (changed)
        span->setup.host->changed(span->setup.arg, &span->port);
}

void span_review(struct span *span)
{
    event_active(span->watch, 0, 0);
}

static const struct config_span *find_section(const struct port_setup *setup, size_t index)
{
    for (size_t i = 0; i < setup->config->span.count; i++)
        if (setup->config->span.items[i].far_end == setup->far_end && index-- == 0)
            return &setup->config->span.items[i];
    return NULL;
}

static size_t span_count(const struct port_setup *setup)
{
    size_t count = 0;
    while (find_section(setup, count))
        count++;
    return count;
}

static enum smc_err span_open(const struct port_setup *setup, size_t index, struct port **out,
                              struct fault *fault)
{
    const struct config_span *settings = find_section(setup, index);
    struct layout layout;
    enum smc_err err = layout_read(setup->config, settings, &layout, fault);
    if (err)
        return err;

    struct span *span = MEMORY_NEW(struct span);
    span->port =
        (struct port){ .driver = layout_is_pri(settings) ? &dahdi_driver : &analogue_driver,
                       .name = settings->name,
                       .group = settings->group };
    span->setup = *setup;
    span->settings = settings;
    span->layout = layout;
    span->signalling = layout_is_pri(settings)                   ? &pri_signalling
                       : text_equal(settings->signalling, "fxs") ? &fxs_signalling
                                                                 : &fxo_signalling;
    for (size_t i = 0; i < layout.count; i++)
        span->lines[i] = (struct line){ .voice.fd = -1, .span = span, .index = i };
    TEXT_COPY(span->down, "starting");
    span->watch = memory_checked(evtimer_new(setup->base, on_watch, span));
    span->state = span->signalling->create(span);
    span_review(span);
    *out = &span->port;
    return SMC_OK;
}

static void span_close(struct port *port)
{
    struct span *span = CONTAINER_OF(port, struct span, port);
    TEXT_COPY(span->down, "closed");
    abandon_calls(span);
    detach(span);
    span->signalling->destroy(span);
    event_free(span->watch);
    free(span);
}

static bool span_reaches(const struct port *port, const char *called)
{
    const struct config_span *settings = CONTAINER_OF(port, const struct span, port)->settings;
    return number_find(&settings->numbers, called) >= 0;
}

const struct driver dahdi_driver = {
    .name = "dahdi",
    .count = span_count,
    .open = span_open,
    .close = span_close,
    .status = span_status,
    .dial = span_call_dial,
    .answer = span_call_answer,
    .hang_up = span_call_hang_up,
};

/* The same, for ports that have numbers of their own. */
static const struct driver analogue_driver = {
    .name = "dahdi",
    .close = span_close,
    .status = span_status,
    .reaches = span_reaches,
    .dial = span_call_dial,
    .answer = span_call_answer,
    .hang_up = span_call_hang_up,
};
