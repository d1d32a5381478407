/* smcgw-scheduler - turns due messages into requests for calls and work for peers. */
#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/timer.h"
#include "gateway/numbering/numbering_check.h"
#include "gateway/process/process.h"
#include "gateway/runtime/heartbeat.h"
#include "gateway/runtime/runner.h"
#include "gateway/runtime/watcher.h"
#include "gateway/scheduler/round.h"
#include "gateway/scheduler/upkeep.h"

enum { AFTER_FAILURE_MS = 250, UPKEEP_PAUSE_MS = 50, UPKEEP_EVERY_MS = 5000 };

/* A job that is run again and again, never twice at once. */
struct chore {
    struct job job;
    struct runner *runner;
    struct event *timer;
    bool running, woken;
    struct round round; /* its wait_ms paces either chore */
    struct upkeep upkeep;
};

static void start(void *arg)
{
    struct chore *chore = arg;
    chore->woken = chore->running;
    if (chore->running)
        return;
    chore->running = true;
    evtimer_del(chore->timer);
    runner_post(chore->runner, &chore->job);
}

static void on_timer(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    start(arg);
}

static void on_done(struct job *job)
{
    struct chore *chore = CONTAINER_OF(job, struct chore, job);
    int64_t wait_ms = job->fault.code ? AFTER_FAILURE_MS : chore->woken ? 0 : chore->round.wait_ms;
    chore->running = false;
    if (job->fault.code == SMC_ERR_UNAVAILABLE)
        chore->round.outage_ms = clock_steady_ms();
    if (wait_ms >= 0)
        timer_start(chore->timer, wait_ms);
}

static enum smc_err run_round(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    round_run(service, &CONTAINER_OF(job, struct chore, job)->round);
    return SMC_OK;
}

static enum smc_err run_upkeep(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct chore *chore = CONTAINER_OF(job, struct chore, job);
    chore->round.wait_ms = upkeep_run(service, &chore->upkeep) ? UPKEEP_PAUSE_MS : UPKEEP_EVERY_MS;
    return SMC_OK;
}

static void stop(void *arg)
{
    (void)arg;
    process_quit();
}

int main(int argc, char **argv)
{
    struct event_base *base = process_start("scheduler", argc, argv, numbering_check);
    struct runner *runner = runner_new_pool(base, 1);
    struct heartbeat *heartbeat = heartbeat_new(base, runner, "scheduler", NULL, NULL);
    struct watcher *watcher = watcher_new(base);
    struct chore chores[] = { { .job.run = run_round }, { .job.run = run_upkeep } };
    for (struct chore *chore = chores; chore < chores + COUNT_OF(chores); chore++) {
        chore->job.done = on_done;
        chore->runner = runner;
        chore->timer = memory_checked(evtimer_new(base, on_timer, chore));
        start(chore);
    }
    watcher_add(watcher, TOPIC_DUE, start, &chores[0]);

    process_ready();
    process_run(stop, NULL);

    watcher_free(watcher);
    runner_free(runner);
    heartbeat_free(heartbeat);
    for (size_t i = 0; i < COUNT_OF(chores); i++)
        event_free(chores[i].timer);
    process_finish();
    return 0;
}
