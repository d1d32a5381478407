#include "channels/worker/call/dialler.h"

#include <event2/event.h>
#include <stdlib.h>

#include "channels/worker/call/outbound.h"
#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"

/* Few enough that other writes behind this job are not kept waiting. */
enum { CALLS_A_JOB = 64 };
enum { PAUSE_US = 200000 };

/* The ports of one name, which share a queue of requests. */
struct group {
    struct job job;
    struct worker *worker;
    const char *name;
    bool asking, woken;
    struct event *pause; /* pending while the group does not ask */
    int64_t asked_ms;
    int turn;
    struct call_room room;
    size_t taken;
    bool more;
    struct lease calls[CALLS_A_JOB];
};

struct dialler {
    TAILQ_HEAD(, booking) bookings; /* oldest first */
    struct event *wake;
    size_t count;
    struct group groups[];
};

static struct call_room room_in(const struct group *group)
{
    size_t unused = 0, channels = 0, booked = 0;
    const struct booking *booking;
    for (size_t i = 0; i < group->worker->port_count; i++) {
        if (!text_equal(group->worker->ports[i]->group, group->name))
            continue;
        struct port_status status = port_status(group->worker->ports[i]);
        unused += status.free_to_dial;
        channels += status.up ? status.channels : 0;
    }
    TAILQ_FOREACH(booking, &group->worker->dialler->bookings, link)
    booked += text_equal(booking->group, group->name);
    size_t share = channels * (size_t)process_config()->speech.share_percent / 100;
    share = share > 0 ? share : 1;
    return (struct call_room){ .calls = unused < CALLS_A_JOB ? unused : CALLS_A_JOB,
                               .slow_calls = share > booked ? share - booked : 0 };
}

static void offer_channels(const struct group *group)
{
    for (struct booking *booking = TAILQ_FIRST(&group->worker->dialler->bookings), *next; booking;
         booking = next) {
        next = TAILQ_NEXT(booking, link);
        if (booking->state == BOOKING_READY && text_equal(booking->group, group->name))
            booking->offer(booking);
    }
}

static void ask(struct group *group)
{
    group->woken = group->asking;
    if (group->asking || group->worker->stopping)
        return;
    offer_channels(group);
    group->room = room_in(group);
    if (group->room.calls == 0 || evtimer_pending(group->pause, NULL))
        return;
    if (lease_keeper_is_behind(group->worker->keeper)) {
        evtimer_add(group->pause, &(struct timeval){ .tv_usec = PAUSE_US });
        return;
    }
    group->asking = true;
    group->asked_ms = clock_steady_ms();
    runner_post(group->worker->runner, &group->job);
}

static void discard_calls(struct group *group)
{
    while (group->taken > 0)
        lease_clear(&group->calls[--group->taken]);
}

static enum smc_err take_calls(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct group *group = CONTAINER_OF(job, struct group, job);
    discard_calls(group);
    group->taken = lease_take_calls(service, group->name, &group->turn, group->calls, group->room,
                                    &group->more);
    return SMC_OK;
}

static void on_pause_over(evutil_socket_t fd, short what, void *group)
{
    (void)fd, (void)what;
    ask(group);
}

static void on_taken(struct job *job)
{
    struct group *group = CONTAINER_OF(job, struct group, job);
    size_t sessions = group->worker->sessions;
    for (size_t i = 0; i < group->taken && job->fault.code == SMC_OK; i++)
        outbound_start(group->worker, group->name, &group->calls[i], group->asked_ms);
    /* An idle analogue port keeps drawing calls that only a full or failed trunk could make. */
    if (group->taken > 0 && group->worker->sessions == sessions)
        evtimer_add(group->pause, &(struct timeval){ .tv_usec = PAUSE_US });
    discard_calls(group);
    group->asking = false;
    if (job->fault.code == SMC_OK && (group->more || group->woken))
        ask(group);
    else
        offer_channels(group);
}

static void on_wake(evutil_socket_t fd, short what, void *dialler)
{
    (void)fd, (void)what;
    dialler_wake(dialler);
}

struct dialler *dialler_new(struct worker *worker)
{
    struct dialler *dialler =
        memory_zeroed(1, sizeof *dialler + worker->port_count * sizeof(struct group));
    TAILQ_INIT(&dialler->bookings);
    dialler->wake = memory_checked(event_new(worker->base, -1, 0, on_wake, dialler));
    for (size_t port = 0; port < worker->port_count; port++) {
        const char *name = worker->ports[port]->group;
        size_t i = 0;
        while (i < dialler->count && !text_equal(dialler->groups[i].name, name))
            i++;
        if (i == dialler->count)
            dialler->groups[dialler->count++] = (struct group){
                .job = { .run = take_calls, .done = on_taken }, .worker = worker, .name = name
            };
    }
    for (struct group *group = dialler->groups; group < dialler->groups + dialler->count; group++)
        group->pause = memory_checked(evtimer_new(worker->base, on_pause_over, group));
    return dialler;
}

void dialler_free(struct dialler *dialler)
{
    for (size_t i = 0; i < dialler->count; i++)
        event_free(dialler->groups[i].pause);
    event_free(dialler->wake);
    free(dialler);
}

void dialler_wake(void *arg)
{
    struct dialler *dialler = arg;
    for (size_t i = 0; i < dialler->count; i++)
        ask(&dialler->groups[i]);
}

bool dialler_is_idle(const struct dialler *dialler)
{
    for (size_t i = 0; i < dialler->count; i++)
        if (dialler->groups[i].asking)
            return false;
    return true;
}

void dialler_book(struct dialler *dialler, struct booking *booking)
{
    TAILQ_INSERT_TAIL(&dialler->bookings, booking, link);
}

void dialler_end_booking(struct dialler *dialler, struct booking *booking)
{
    TAILQ_REMOVE(&dialler->bookings, booking, link);
    event_active(dialler->wake, 0, 0);
}

void dialler_abandon_bookings(struct dialler *dialler)
{
    for (struct booking *booking = TAILQ_FIRST(&dialler->bookings), *next; booking;
         booking = next) {
        next = TAILQ_NEXT(booking, link);
        if (booking->state != BOOKING_DIALLED)
            booking->abandon(booking);
    }
}
