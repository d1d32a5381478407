#include "gateway/runtime/heartbeat.h"

#include <stdlib.h>
#include <sys/param.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/process/metrics.h"
#include "gateway/process/process.h"
#include "gateway/runtime/presence.h"
#include "gateway/store/monitoring.h"

/* The first beats come sooner, since ports come up in the moments after the start. */
enum { FIRST_PAUSE_MS = 125, PAUSE_MS = 2000, NEWS_MS = 20 };

struct heartbeat {
    struct job job;
    struct runner *runner;
    struct event *timer;
    int64_t pause_ms;
    json_t *(*list_ports)(void *arg);
    void *arg;
    bool beating, has_news;
    struct process_report report;
};

static enum smc_err report(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    store_report_process(service->store, &CONTAINER_OF(job, struct heartbeat, job)->report);
    return SMC_OK;
}

static void on_reported(struct job *job)
{
    struct heartbeat *heartbeat = CONTAINER_OF(job, struct heartbeat, job);
    json_decref(heartbeat->report.ports);
    json_decref(heartbeat->report.metrics);
    json_decref(heartbeat->report.peers);
    heartbeat->beating = false;
    timer_start(heartbeat->timer, heartbeat->has_news ? NEWS_MS : heartbeat->pause_ms);
    heartbeat->pause_ms = MIN(2 * heartbeat->pause_ms, PAUSE_MS);
}

static void beat(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct heartbeat *heartbeat = arg;
    heartbeat->report.ports = heartbeat->list_ports ? heartbeat->list_ports(heartbeat->arg) : NULL;
    heartbeat->report.metrics = metrics_snapshot();
    heartbeat->report.peers = presence_snapshot();
    heartbeat->beating = true;
    heartbeat->has_news = false;
    runner_post(heartbeat->runner, &heartbeat->job);
}

static void on_news(void *arg)
{
    struct heartbeat *heartbeat = arg;
    if (!heartbeat->beating && !heartbeat->has_news)
        timer_start(heartbeat->timer, NEWS_MS);
    heartbeat->has_news = true;
}

struct heartbeat *heartbeat_new(struct event_base *base, struct runner *runner, const char *role,
                                json_t *(*list_ports)(void *arg), void *arg)
{
    struct heartbeat *heartbeat = MEMORY_NEW(struct heartbeat);
    *heartbeat = (struct heartbeat){
        .job = { .run = report, .done = on_reported },
        .runner = runner,
        .timer = memory_checked(evtimer_new(base, beat, heartbeat)),
        .pause_ms = FIRST_PAUSE_MS,
        .list_ports = list_ports,
        .arg = arg,
        .report = { .started_ms = clock_wall_ms() },
    };
    presence_watch(on_news, heartbeat);
    TEXT_COPY(heartbeat->report.name, process_name());
    TEXT_COPY(heartbeat->report.role, role);
    timer_start(heartbeat->timer, 0);
    return heartbeat;
}

void heartbeat_free(struct heartbeat *heartbeat)
{
    presence_watch(NULL, NULL);
    event_free(heartbeat->timer);
    free(heartbeat);
}
