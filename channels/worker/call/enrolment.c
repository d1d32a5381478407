#include "channels/worker/call/enrolment.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/listener.h"

/* A job of its own, because the refusal that causes it commits nothing. */
struct notice {
    struct job job;
    char number[NUMBER_SIZE];
};

static enum smc_err queue_notice(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    listener_tell_enrolment_failed(service, CONTAINER_OF(job, struct notice, job)->number);
    return SMC_OK;
}

static void on_done(struct job *job)
{
    free(CONTAINER_OF(job, struct notice, job));
}

void enrolment_tell_failure(struct worker *worker, const char *number)
{
    if (worker->stopping || !*number)
        return;
    struct notice *notice = MEMORY_NEW(struct notice);
    notice->job = (struct job){ .run = queue_notice, .done = on_done };
    TEXT_COPY(notice->number, number);
    runner_post(worker->runner, &notice->job);
}
