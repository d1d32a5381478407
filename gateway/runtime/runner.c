#include "gateway/runtime/runner.h"

#include <event2/event.h>
#include <pthread.h>
#include <stdlib.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/process/process.h"

enum { SHARED_JOBS_MAX = 512, THREADS_MAX = 16 };

struct job_list {
    struct job *first, *last;
};

struct runner {
    bool shared;
    struct job_list posted; /* in this turn of the loop; handed over together at its end */
    struct event *hand_over, *report;
    pthread_t threads[THREADS_MAX];
    unsigned thread_count;

    pthread_mutex_t mutex; /* guards what follows */
    pthread_cond_t wake;
    struct job_list waiting, finished;
    int owners[THREADS_MAX]; /* of the jobs that are running */
    unsigned running;
    bool stopping;
    bool database_away;
};

static void list_join(struct job_list *to, struct job_list *from)
{
    if (!from->first)
        return;
    *(to->first ? &to->last->next : &to->first) = from->first;
    to->last = from->last;
    *from = (struct job_list){ 0 };
}

static struct job_list list_take(struct job_list *from, size_t count)
{
    struct job_list taken = { from->first, from->first };
    while (--count > 0 && taken.last->next && !taken.last->alone && !taken.last->next->alone)
        taken.last = taken.last->next;
    from->first = taken.last->next;
    taken.last->next = NULL;
    return taken;
}

static bool may_start(const struct runner *runner, int owner)
{
    unsigned own = 0, left_idle = runner->thread_count - runner->running - 1;
    for (unsigned i = 0; i < runner->running; i++)
        own += runner->owners[i] == owner;
    return own == 0 || (owner == OWNER_OPERATOR ? 0 : own) < left_idle;
}

/* The first job that may start. Its owner's other jobs go behind everyone else's. */
static struct job_list take_in_turn(struct runner *runner)
{
    struct job_list taken = { 0 }, others = { 0 }, same_owner = { 0 };
    for (struct job *job = runner->waiting.first, *next; job; job = next) {
        next = job->next;
        job->next = NULL;
        struct job_list *to = &others;
        if (!taken.first && may_start(runner, job->owner))
            to = &taken;
        else if (taken.first && job->owner == taken.first->owner)
            to = &same_owner;
        list_join(to, &(struct job_list){ job, job });
    }
    list_join(&others, &same_owner);
    runner->waiting = others;
    return taken;
}

/* An empty list if nothing may start now. */
static struct job_list start_jobs(struct runner *runner)
{
    struct job_list jobs = runner->shared && runner->waiting.first
                               ? list_take(&runner->waiting, SHARED_JOBS_MAX)
                               : take_in_turn(runner);
    if (jobs.first)
        runner->owners[runner->running++] = jobs.first->owner;
    return jobs;
}

static void end_turn(struct runner *runner, int owner)
{
    unsigned at = 0;
    while (runner->owners[at] != owner)
        at++;
    runner->owners[at] = runner->owners[--runner->running];
    if (runner->waiting.first || runner->stopping)
        pthread_cond_broadcast(&runner->wake);
}

static enum smc_err run_one(struct service *service, void *arg, struct fault *fault)
{
    struct job *job = arg;
    job->begun = true;
    return job->run(service, job, fault);
}

static enum smc_err run_together(struct service *service, void *first, struct fault *fault)
{
    (void)fault;
    for (struct job *job = first; job && !store_failed(service->store); job = job->next)
        job->fault.code = job->run(service, job, &job->fault);
    return SMC_OK;
}

static void fail_all(struct job *first, const struct fault *fault)
{
    for (struct job *job = first; job; job = job->next)
        job->fault = *fault;
}

/* Returns the fault of the database being away, or one whose code is SMC_OK. */
static struct fault run_jobs(struct service *service, struct job *first)
{
    struct fault fault = { 0 };
    const struct config *config = process_config();
    if (first->next && service_transact(service, config, run_together, first, &fault) == SMC_OK)
        return fault;
    /* One by one, so that a job whose statement is refused takes no other down with it. */
    for (; first && fault.code != SMC_ERR_UNAVAILABLE; first = first->next) {
        if (service_transact(service, config, run_one, first, &first->fault) == SMC_ERR_SYSTEM)
            log_error("transaction failed", LOG_TEXT("cause", first->fault.detail));
        if (store_failed(service->store))
            fault = first->fault;
    }
    if (fault.code != SMC_ERR_UNAVAILABLE)
        return (struct fault){ 0 };
    fail_all(first, &fault);
    return fault;
}

static void note_outage(struct runner *runner, const struct fault *outage)
{
    bool away = outage->code != SMC_OK;
    if (away && !runner->database_away)
        log_warning("database lost", LOG_TEXT("cause", outage->detail));
    if (!away && runner->database_away)
        log_info("database back");
    runner->database_away = away;
}

static void *serve(void *arg)
{
    struct runner *runner = arg;
    struct service *service = service_new();
    pthread_mutex_lock(&runner->mutex);
    while (runner->waiting.first || !runner->stopping) {
        struct job_list jobs = start_jobs(runner);
        if (!jobs.first) {
            pthread_cond_wait(&runner->wake, &runner->mutex);
            continue;
        }
        pthread_mutex_unlock(&runner->mutex);
        struct fault outage = run_jobs(service, jobs.first);
        pthread_mutex_lock(&runner->mutex);

        end_turn(runner, jobs.first->owner);
        note_outage(runner, &outage);
        /* Those behind would each wait out the same time-out. In a pool, a job that had begun may
         * only have been slow itself. */
        if (outage.code && (runner->shared || !jobs.first->begun)) {
            fail_all(runner->waiting.first, &outage);
            list_join(&jobs, &runner->waiting);
        }
        list_join(&runner->finished, &jobs);
        event_active(runner->report, 0, 0);
    }
    pthread_mutex_unlock(&runner->mutex);
    service_free(service);
    return NULL;
}

static void hand_over(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct runner *runner = arg;
    pthread_mutex_lock(&runner->mutex);
    list_join(&runner->waiting, &runner->posted);
    pthread_mutex_unlock(&runner->mutex);
    pthread_cond_broadcast(&runner->wake);
}

static void report(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct runner *runner = arg;
    struct job_list jobs = { 0 };
    pthread_mutex_lock(&runner->mutex);
    list_join(&jobs, &runner->finished);
    pthread_mutex_unlock(&runner->mutex);
    for (struct job *job = jobs.first, *next; job; job = next) {
        next = job->next;
        job->done(job);
    }
}

static struct runner *runner_new(struct event_base *base, unsigned threads, bool shared)
{
    struct runner *runner = MEMORY_NEW(struct runner);
    runner->shared = shared;
    runner->hand_over = memory_checked(event_new(base, -1, 0, hand_over, runner));
    runner->report = memory_checked(event_new(base, -1, 0, report, runner));
    pthread_mutex_init(&runner->mutex, NULL);
    pthread_cond_init(&runner->wake, NULL);
    runner->thread_count = threads < THREADS_MAX ? threads : THREADS_MAX;
    for (unsigned i = 0; i < runner->thread_count; i++)
        if (pthread_create(&runner->threads[i], NULL, serve, runner) != 0)
            memory_checked(NULL);
    return runner;
}

struct runner *runner_new_pool(struct event_base *base, unsigned threads)
{
    return runner_new(base, threads, false);
}

struct runner *runner_new_shared(struct event_base *base)
{
    return runner_new(base, 1, true);
}

void runner_free(struct runner *runner)
{
    pthread_mutex_lock(&runner->mutex);
    list_join(&runner->waiting, &runner->posted);
    runner->stopping = true;
    pthread_mutex_unlock(&runner->mutex);
    pthread_cond_broadcast(&runner->wake);
    for (unsigned i = 0; i < runner->thread_count; i++)
        pthread_join(runner->threads[i], NULL);
    report(-1, 0, runner);
    event_free(runner->hand_over);
    event_free(runner->report);
    pthread_mutex_destroy(&runner->mutex);
    pthread_cond_destroy(&runner->wake);
    free(runner);
}

void runner_post(struct runner *runner, struct job *job)
{
    job->next = NULL;
    job->begun = false;
    if (!runner->posted.first)
        event_active(runner->hand_over, 0, 0);
    list_join(&runner->posted, &(struct job_list){ job, job });
}
