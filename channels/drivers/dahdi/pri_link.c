/* pri_link.c - the D channel under libpri: frames, timers, link state and restarts. */
#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "channels/drivers/dahdi/pri.h"
#include "channels/drivers/library_clock.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"

enum {
    FRAME_BYTES_MAX = 1024,
    FRAME_BYTES_MIN = 5, /* address, control and check sequence */
    RESTART_WAIT_MS = 4000,
    AVOID_MS = 5000,
    ALL_CHANNELS = 0xff,
};

static const struct {
    const char *name;
    int type;
} switch_types[] = {
    { "euroisdn", PRI_SWITCH_EUROISDN_E1 },
    { "qsig", PRI_SWITCH_QSIG },
    { "ni2", PRI_SWITCH_NI2 },
    { "ni1", PRI_SWITCH_NI1 },
    { "dms100", PRI_SWITCH_DMS100 },
    { "5ess", PRI_SWITCH_LUCENT5E },
    { "4ess", PRI_SWITCH_ATT4ESS },
};

/* Q.921 repeats damaged frames, and alarms are polled, so the events only need taking away. */
static bool drop_events(int fd)
{
    bool any = false;
    while (device_event(fd) != DAHDI_EVENT_NONE)
        any = true;
    return any;
}

static int read_frame(struct pri *pri, void *frame, int size)
{
    struct pri_link *link = pri_get_userdata(pri);
    ssize_t len;

    while ((len = read(link->fd, frame, (size_t)size)) < 0 && errno == ELAST &&
           drop_events(link->fd))
        continue;
    if (len < 0 && errno != EAGAIN && errno != EINTR && errno != ELAST) {
        event_del(link->readable);
        link->span->broken = true;
        span_review(link->span);
    }
    return len < FRAME_BYTES_MIN ? 0 : (int)len;
}

/* A frame that cannot be written is as good as lost on the line. */
static int write_frame(struct pri *pri, void *frame, int len)
{
    struct pri_link *link = pri_get_userdata(pri);
    while (link->fd >= 0 && write(link->fd, frame, (size_t)len) < 0 && errno == ELAST &&
           drop_events(link->fd))
        continue;
    return len;
}

/* libpri repeats itself every second while a fault lasts. */
static void on_complaint(struct pri *pri, char *text)
{
    struct pri_link *link = pri ? pri_get_userdata(pri) : NULL;
    char line[sizeof link->last_complaint];

    TEXT_COPY(line, text);
    line[strcspn(line, "\n")] = '\0';
    if (link && text_equal(line, link->last_complaint))
        return;
    if (link)
        TEXT_COPY(link->last_complaint, line);
    log_warning("libpri", LOG_TEXT("span", link ? link->span->port.name : ""),
                LOG_TEXT("says", line));
}

static void on_message(struct pri *pri, char *text)
{
    (void)pri;
    text[strcspn(text, "\n")] = '\0';
    log_debug("libpri", LOG_TEXT("says", text));
}

void pri_link_reschedule(struct pri_link *link)
{
    const struct timeval *next = pri_schedule_next(link->pri);
    if (!next) {
        evtimer_del(link->timer);
        return;
    }
    int64_t wait_ms = next->tv_sec * 1000 + next->tv_usec / 1000 + 1 - library_clock_ms();
    timer_start(link->timer, wait_ms > 0 ? wait_ms : 0);
}

struct line *pri_link_line(struct pri_link *link, int channel)
{
    for (size_t i = 0; channel >= 0 && i < link->span->layout.count; i++)
        if (link->span->lines[i].voice.timeslot == (channel & 0xff))
            return &link->span->lines[i];
    return NULL;
}

static void update_bar(struct pri_link *link, struct line *line)
{
    line->barred = link->restart_wanted[line->index] || link->restarting == line ||
                   clock_steady_ms() < link->avoid_until_ms[line->index];
}

void pri_link_want_restart(struct pri_link *link, struct line *line, bool wanted)
{
    link->restart_wanted[line->index] = wanted;
    update_bar(link, line);
}

void pri_link_avoid(struct pri_link *link, struct line *line)
{
    link->avoid_until_ms[line->index] = clock_steady_ms() + AVOID_MS;
    update_bar(link, line);
}

static void restart_next(struct pri_link *link)
{
    for (size_t i = 0; i < link->span->layout.count && !link->restarting; i++) {
        if (!link->restart_wanted[i])
            continue;
        link->restart_wanted[i] = false;
        link->restarting = &link->span->lines[i];
        link->restart_deadline_ms = clock_steady_ms() + RESTART_WAIT_MS;
        pri_reset(link->pri, link->restarting->voice.timeslot);
        pri_link_reschedule(link);
    }
}

/* Q.931 5.5.2. libpri acknowledges it, and gives a list of channels one at a time. */
static void on_restart(struct pri_link *link, int channel)
{
    bool all = channel < 0 || (channel & 0xff) == ALL_CHANNELS;
    struct line *named = pri_link_line(link, channel);

    for (size_t i = 0; i < link->span->layout.count; i++) {
        struct line *line = &link->span->lines[i];
        if (!all && line != named)
            continue;
        if (line->call && line->call->state != SPAN_CALL_WANTED)
            span_call_abandon(line->call, "channel restarted");
        link->avoid_until_ms[i] = 0;
        pri_link_want_restart(link, line, false);
    }
}

static void on_event(struct pri_link *link, pri_event *event)
{
    switch (event->e) {
    case PRI_EVENT_DCHAN_UP:
    case PRI_EVENT_DCHAN_DOWN:
        link->up = event->e == PRI_EVENT_DCHAN_UP;
        link->same_side &= !link->up;
        span_check(link->span);
        break;
    case PRI_EVENT_CONFIG_ERR:
        link->same_side = true;
        break;
    case PRI_EVENT_RESTART:
        on_restart(link, event->restart.channel);
        break;
    case PRI_EVENT_RESTART_ACK:
        link->restarting = NULL;
        break;
    default:
        pri_call_event(link, event);
        return;
    }
    span_review(link->span);
}

static void on_ready(evutil_socket_t fd, short what, void *arg)
{
    struct pri_link *link = arg;
    (void)fd;

    pri_event *event = what & EV_READ ? pri_check_event(link->pri) : pri_schedule_run(link->pri);
    if (event) {
        pri_event copy = *event; /* libpri has one, which its next call may overwrite */
        on_event(link, &copy);
    }
    pri_link_reschedule(link);
}

static const char *link_check(struct span *span)
{
    struct pri_link *link = span->state;

    if (link->restarting && clock_steady_ms() >= link->restart_deadline_ms)
        link->restarting = NULL;
    if (link->up && !*span->down)
        restart_next(link);
    for (size_t i = 0; i < span->layout.count; i++)
        update_bar(link, &span->lines[i]);
    if (link->same_side)
        return link->network ? "D channel down: the other end is pri-net too"
                             : "D channel down: the other end is pri-cpe too";
    return link->up ? NULL : "D channel down";
}

static void start_libpri(struct pri_link *link)
{
    int type = PRI_SWITCH_UNKNOWN;
    for (size_t i = 0; i < COUNT_OF(switch_types); i++)
        if (text_equal(switch_types[i].name, link->span->settings->switch_type))
            type = switch_types[i].type;

    pri_set_error(on_complaint);
    pri_set_message(on_message);
    link->pri = memory_checked(pri_new_cb(link->fd, link->network ? PRI_NETWORK : PRI_CPE, type,
                                          read_frame, write_frame, link));
    pri_hangup_fix_enable(link->pri, 1);
}

static bool check_one_span(const struct span *span, struct fault *fault)
{
    int before_first = span->layout.channels[0] - span->lines[0].voice.timeslot;
    for (size_t i = 1; i < span->layout.count; i++) {
        if (span->layout.channels[i] - span->lines[i].voice.timeslot == before_first)
            continue;
        fault_describe(fault, SMC_ERR_INVALID, NULL, "channels %d and %d are on different lines",
                       span->layout.channels[0], span->layout.channels[i]);
        return false;
    }
    return true;
}

static bool link_attach(struct span *span, struct fault *fault)
{
    struct pri_link *link = span->state;
    struct dahdi_params params;

    if (!check_one_span(span, fault))
        return false;
    int channel = device_find_d_channel(span->lines[0].voice.fd, fault);
    if (!channel)
        return false;
    link->fd = device_open(channel, FRAME_BYTES_MAX, &params, fault);
    if (link->fd < 0)
        return false;
    link->readable =
        memory_checked(event_new(span->setup.base, link->fd, EV_READ | EV_PERSIST, on_ready, link));
    event_add(link->readable, NULL);
    if (!link->pri)
        start_libpri(link);
    pri_link_reschedule(link);
    return true;
}

/* libpri's timers run on, so that it learns by itself that the link has gone. */
static void link_detach(struct span *span)
{
    struct pri_link *link = span->state;
    event_free(link->readable);
    close(link->fd);
    link->fd = -1;
}

static void *link_create(struct span *span)
{
    struct pri_link *link = MEMORY_NEW(struct pri_link);
    link->span = span;
    link->fd = -1;
    link->network = text_equal(span->settings->signalling, "pri-net");
    link->timer = memory_checked(evtimer_new(span->setup.base, on_ready, link));
    return link;
}

/* libpri has no way to free a struct pri. */
static void link_destroy(struct span *span)
{
    struct pri_link *link = span->state;
    event_free(link->timer);
    free(link);
}

const struct signalling pri_signalling = {
    .create = link_create,
    .destroy = link_destroy,
    .attach = link_attach,
    .detach = link_detach,
    .check = link_check,
    .choose = pri_call_choose,
    .dial = pri_call_dial,
    .alert = pri_call_alert,
    .answer = pri_call_answer,
    .release = pri_call_release,
    .abandon = pri_call_abandon,
    .digits_ended = pri_call_digits_ended,
};
