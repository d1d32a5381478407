#include "gateway/runtime/agent.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"

enum { POLL_MS = 20, BRIEF_REST_MS = 2000 };

struct agent {
    struct event_base *base;
    const struct transport *transport;
    struct runner *runner;
    struct lease_keeper *keeper;
    LIST_HEAD(, outlet) outlets; /* with the closed ones that are not yet freed */
    bool stopping, freeing;
    struct event *drain_poll;
    void (*drained)(void *arg);
    void *drained_arg;
};

void outlet_pump(struct outlet *outlet, int64_t after_ms)
{
    if (after_ms > 0)
        timer_start(outlet->pump, after_ms);
    else
        event_active(outlet->pump, 0, 0);
}

static enum smc_err take(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct outlet *outlet = CONTAINER_OF(job, struct outlet, take);
    outlet->transport->source->discard(outlet); /* of a run that met a deadlock */
    outlet->more = outlet->transport->source->take(service, outlet, outlet->room);
    return SMC_OK;
}

/* A lease that is not started, as when the answer to its commit was lost, simply runs out. */
static void on_taken(struct job *job)
{
    struct outlet *outlet = CONTAINER_OF(job, struct outlet, take);
    if (job->fault.code == SMC_OK && !outlet->agent->freeing) {
        outlet->hungry |= outlet->more;
        outlet->transport->source->start(outlet);
    }
    outlet->transport->source->discard(outlet);
    outlet->taking = false;
    outlet_pump(outlet, 0);
}

static void start_taking(struct outlet *outlet)
{
    int64_t now_ms = clock_steady_ms();
    outlet->awaits_keeper = false;
    if (outlet->rest_until_ms > now_ms) {
        outlet_pump(outlet, outlet->rest_until_ms - now_ms);
        return;
    }
    outlet->room = outlet->transport->room(outlet);
    if (outlet->room == 0)
        return;
    if (outlet->transport->source->size)
        outlet->room = outlet->transport->source->size(outlet, outlet->room);
    /* New work is committed no sooner than the outcomes of the old, so a crash repeats only what
     * was under way. on_caught_up comes back here. */
    outlet->awaits_keeper = lease_keeper_is_behind(outlet->agent->keeper);
    if (outlet->awaits_keeper)
        return;
    outlet->hungry = false;
    outlet->taking = true;
    outlet->asked_ms = now_ms;
    runner_post(outlet->agent->runner, &outlet->take);
}

static void free_outlet(struct outlet *outlet)
{
    LIST_REMOVE(outlet, entry);
    event_free(outlet->pump);
    free(outlet);
}

static void on_pump(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct outlet *outlet = arg;
    const struct source *source = outlet->transport->source;
    bool all_started = !source->advance || source->advance(outlet);
    if (outlet->taking)
        return;
    if (!outlet->owner)
        free_outlet(outlet);
    else if (all_started && outlet->hungry && !outlet->agent->stopping)
        start_taking(outlet);
}

static void report(const struct presence *presence, struct health *health)
{
    const struct outlet *outlet = CONTAINER_OF(presence, struct outlet, presence);
    outlet->transport->report(outlet, health);
    if (!*health->error)
        TEXT_COPY(health->error, outlet->complaint);
    health->up &= !outlet->agent->stopping && outlet->away_until_ms <= clock_steady_ms();
}

struct outlet *outlet_open(struct agent *agent, const char *peer_name, void *owner)
{
    struct outlet *outlet = MEMORY_NEW(struct outlet);
    *outlet = (struct outlet){
        .owner = owner,
        .peer = peer_named(agent->transport->kind, peer_name),
        .agent = agent,
        .transport = agent->transport,
        .presence = { .peer = &outlet->peer, .report = report },
        .pump = memory_checked(evtimer_new(agent->base, on_pump, outlet)),
        .take = { .run = take, .done = on_taken },
    };
    TAILQ_INIT(&outlet->under_way);
    TAILQ_INIT(&outlet->waiting);
    LIST_INSERT_HEAD(&agent->outlets, outlet, entry);
    if (outlet->transport->report)
        presence_add(&outlet->presence);
    outlet_wake(outlet);
    return outlet;
}

void outlet_close(struct outlet *outlet)
{
    if (outlet->transport->report)
        presence_remove(&outlet->presence);
    if (outlet->transport->source->close)
        outlet->transport->source->close(outlet);
    outlet->owner = NULL;
    outlet_pump(outlet, 0);
}

void outlet_wake(struct outlet *outlet)
{
    outlet->hungry = true;
    outlet_pump(outlet, 0);
}

void outlet_changed(struct outlet *outlet)
{
    presence_changed();
    outlet_wake(outlet);
}

void outlet_rest(struct outlet *outlet, int64_t ms)
{
    outlet->rest_until_ms = clock_steady_ms() + ms;
    if (ms <= BRIEF_REST_MS)
        return;
    outlet->away_until_ms = outlet->rest_until_ms;
    presence_changed();
}

void agent_wake(void *arg)
{
    struct agent *agent = arg;
    for (struct outlet *each = LIST_FIRST(&agent->outlets); each; each = LIST_NEXT(each, entry))
        outlet_wake(each);
}

/* At once, before a busy agent has more outcomes and is behind again. */
static void on_caught_up(void *arg)
{
    struct agent *agent = arg;
    for (struct outlet *each = LIST_FIRST(&agent->outlets); each; each = LIST_NEXT(each, entry))
        if (each->awaits_keeper && each->owner && !each->taking && !agent->stopping)
            start_taking(each);
}

bool agent_is_idle(const struct agent *agent)
{
    for (struct outlet *each = LIST_FIRST(&agent->outlets); each; each = LIST_NEXT(each, entry))
        if (each->taking || each->under_way_count > 0)
            return false;
    return lease_keeper_is_idle(agent->keeper);
}

static void poll_drained(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct agent *agent = arg;
    if (agent_is_idle(agent))
        agent->drained(agent->drained_arg);
    else
        timer_start(agent->drain_poll, POLL_MS);
}

void agent_drain(struct agent *agent, void (*drained)(void *arg), void *arg)
{
    agent->stopping = true;
    agent->drained = drained;
    agent->drained_arg = arg;
    agent_wake(agent);
    presence_changed();
    if (drained)
        timer_start(agent->drain_poll, 0);
}

struct agent *agent_new(struct event_base *base, struct watcher *watcher,
                        const struct transport *transport)
{
    struct agent *agent = MEMORY_NEW(struct agent);
    agent->base = base;
    agent->transport = transport;
    agent->runner = runner_new_shared(base);
    agent->keeper = lease_keeper_new(base, agent->runner, on_caught_up, agent);
    agent->drain_poll = memory_checked(evtimer_new(base, poll_drained, agent));
    watcher_add(watcher, transport->source->topic, agent_wake, agent);
    return agent;
}

void agent_free(struct agent *agent)
{
    agent->stopping = agent->freeing = true;
    lease_keeper_stop(agent->keeper);
    runner_free(agent->runner);
    for (struct outlet *outlet = LIST_FIRST(&agent->outlets), *next; outlet; outlet = next) {
        next = LIST_NEXT(outlet, entry);
        if (outlet->owner)
            outlet_close(outlet);
        free_outlet(outlet);
    }
    lease_keeper_free(agent->keeper);
    event_free(agent->drain_poll);
    free(agent);
}

struct runner *agent_runner(const struct agent *agent)
{
    return agent->runner;
}

struct lease_keeper *agent_keeper(const struct agent *agent)
{
    return agent->keeper;
}

bool agent_is_stopping(const struct agent *agent)
{
    return agent->stopping;
}
