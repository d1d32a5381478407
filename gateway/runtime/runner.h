/* runner.h - runs transactions on threads of its own, so that an event loop never waits for
 * the database. Its functions are called on the loop's thread. */
#pragma once
#include "gateway/service/service.h"

struct event_base;

/* Part of the caller's own struct, which the runner's threads may touch until `done`. */
struct job {
    /* As service_work_fn, on a runner's thread. It does not run if the database is away. */
    enum smc_err (*run)(struct service *service, struct job *job, struct fault *fault);
    /* On the loop, after the commit or the failure; it may free the job or post it again. */
    void (*done)(struct job *job);
    bool alone;         /* it shares no transaction, so its refusal undoes what it wrote */
    int owner;          /* whose turn it takes in a pool: a tenant's id, or one of those below */
    struct fault fault; /* its code is SMC_OK only if the work is committed */

    /* Private. */
    struct job *next;
    bool begun;
};

enum { OWNER_CENTRE = 0, OWNER_OPERATOR = -1 };

struct runner;

/* Each job has a transaction of its own. Owners take turns, and one that has a thread gets another
 * only if more stay idle than it has. The operator need leave only one. */
struct runner *runner_new_pool(struct event_base *base, unsigned threads);
/* Jobs run in order, and those that wait together share a commit; a lone job waits for no
 * timer. One job's refusal undoes nothing, so a job refuses before it writes, or is `alone`. */
struct runner *runner_new_shared(struct event_base *base);
/* Finishes the jobs already posted, calling their `done`, which must post no more. */
void runner_free(struct runner *runner);

void runner_post(struct runner *runner, struct job *job);
