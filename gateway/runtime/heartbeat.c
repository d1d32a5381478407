#include "gateway/runtime/heartbeat.h"

#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/process/metrics.h"
#include "gateway/store/monitoring.h"

/* The first beats come sooner, since ports come up in the moments after the start. */
enum { FIRST_PAUSE_MS = 125, PULSE_MS = 2000 };

struct heartbeat {
    struct job job;
    struct runner *runner;
    struct event *timer;
    int64_t pause_ms;
    json_t *(*list_ports)(void *arg);
    void *arg;
    struct process_report report;
};

void heartbeat_process_name(char out[NAME_SIZE])
{
    char host[48] = "";
    gethostname(host, sizeof host - 1);
    text_format(out, NAME_SIZE, "%s:%d", host, (int)getpid());
    text_mend_utf8(out);
}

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
    timer_start(heartbeat->timer, heartbeat->pause_ms);
    heartbeat->pause_ms = MIN(2 * heartbeat->pause_ms, PULSE_MS);
}

static void beat(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct heartbeat *heartbeat = arg;
    heartbeat->report.ports = heartbeat->list_ports ? heartbeat->list_ports(heartbeat->arg) : NULL;
    heartbeat->report.metrics = metrics_snapshot();
    runner_post(heartbeat->runner, &heartbeat->job);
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
    heartbeat_process_name(heartbeat->report.name);
    TEXT_COPY(heartbeat->report.role, role);
    timer_start(heartbeat->timer, 0);
    return heartbeat;
}

void heartbeat_free(struct heartbeat *heartbeat)
{
    event_free(heartbeat->timer);
    free(heartbeat);
}
