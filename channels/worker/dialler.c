#include "channels/worker/dialler.h"

#include <event2/event.h>
#include <stdlib.h>

#include "channels/worker/outbound.h"
#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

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
    size_t wanted, taken;
    bool more;
    struct consignment calls[CALLS_A_JOB];
};

struct dialler {
    size_t count;
    struct group groups[];
};

static size_t free_channels(const struct group *group)
{
    size_t count = 0;
    for (size_t i = 0; i < group->worker->port_count; i++)
        if (text_equal(group->worker->ports[i]->group, group->name))
            count += port_status(group->worker->ports[i]).free_to_dial;
    return count;
}

static void ask(struct group *group)
{
    group->woken = group->asking;
    if (group->asking || group->worker->stopping || evtimer_pending(group->pause, NULL))
        return;
    size_t room = free_channels(group);
    if (room == 0)
        return;
    group->wanted = room < CALLS_A_JOB ? room : CALLS_A_JOB;
    group->asking = true;
    group->asked_ms = clock_steady_ms();
    runner_post(group->worker->runner, &group->job);
}

static void discard_calls(struct group *group)
{
    while (group->taken > 0)
        consignment_clear(&group->calls[--group->taken]);
}

static enum smc_err take_calls(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct group *group = CONTAINER_OF(job, struct group, job);
    discard_calls(group);
    group->taken = consignment_take_calls(service, group->name, &group->turn, group->calls,
                                          group->wanted, &group->more);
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
}

struct dialler *dialler_new(struct worker *worker)
{
    struct dialler *dialler =
        memory_zeroed(1, sizeof *dialler + worker->port_count * sizeof(struct group));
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
