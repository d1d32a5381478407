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

struct pulse {
    struct job job;
    struct runner *runner;
    struct event *timer;
    int64_t pause_ms;
    json_t *(*list_ports)(void *arg);
    void *arg;
    char name[NAME_SIZE];
    struct process_report report;
};

void pulse_process_name(char out[NAME_SIZE])
{
    char host[48] = "";
    gethostname(host, sizeof host - 1);
    text_format(out, NAME_SIZE, "%s:%d", host, (int)getpid());
    text_mend_utf8(out);
}

static enum smc_err report(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    store_report_process(service->store, &CONTAINER_OF(job, struct pulse, job)->report);
    return SMC_OK;
}

static void on_reported(struct job *job)
{
    struct pulse *pulse = CONTAINER_OF(job, struct pulse, job);
    json_decref(pulse->report.ports);
    json_decref(pulse->report.metrics);
    timer_start(pulse->timer, pulse->pause_ms);
    pulse->pause_ms = MIN(2 * pulse->pause_ms, PULSE_MS);
}

static void beat(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct pulse *pulse = arg;
    pulse->report.ports = pulse->list_ports ? pulse->list_ports(pulse->arg) : NULL;
    pulse->report.metrics = metrics_snapshot();
    runner_post(pulse->runner, &pulse->job);
}

struct pulse *pulse_new(struct event_base *base, struct runner *runner, const char *role,
                        json_t *(*list_ports)(void *arg), void *arg)
{
    struct pulse *pulse = MEMORY_NEW(struct pulse);
    *pulse = (struct pulse){
        .job = { .run = report, .done = on_reported },
        .runner = runner,
        .timer = memory_checked(evtimer_new(base, beat, pulse)),
        .pause_ms = FIRST_PAUSE_MS,
        .list_ports = list_ports,
        .arg = arg,
        .report = { .name = pulse->name, .role = role, .started_ms = clock_wall_ms() },
    };
    pulse_process_name(pulse->name);
    timer_start(pulse->timer, 0);
    return pulse;
}

void pulse_free(struct pulse *pulse)
{
    event_free(pulse->timer);
    free(pulse);
}
