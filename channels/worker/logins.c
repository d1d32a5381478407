#include "channels/worker/logins.h"

#include <stdlib.h>

#include "channels/worker/worker.h"
#include "gateway/base/memory.h"
#include "gateway/service/deliver/registrations.h"

struct login_job {
    struct job job;
    struct login_request *request;
};

static enum smc_err run(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct login_request *request = CONTAINER_OF(job, struct login_job, job)->request;
    bool known = true;

    switch (request->kind) {
    case LOGIN_RESTORE:
        free(request->restored);
        request->restored_count = registrations_restore(service, &request->restored);
        break;
    case LOGIN_FIND:
        known = registrations_find_account(service, request->account.user, &request->account);
        break;
    case LOGIN_REGISTER:
        known = registrations_accept(service, request->account.secret, &request->registration);
        break;
    case LOGIN_UPDATE:
        registrations_update(service, &request->registration);
        break;
    }
    request->result = known ? LOGIN_DONE : LOGIN_UNKNOWN;
    return SMC_OK;
}

static void on_done(struct job *job)
{
    struct login_job *login = CONTAINER_OF(job, struct login_job, job);

    if (job->fault.code)
        login->request->result = LOGIN_FAILED;
    login->request->done(login->request);
    free(login);
}

void logins_serve(void *worker, struct login_request *request)
{
    struct runner *runner = ((struct worker *)worker)->runner;

    /* `smcgw check` tries the ports without a database. */
    if (!runner) {
        request->result = request->kind == LOGIN_RESTORE ? LOGIN_DONE : LOGIN_FAILED;
        request->done(request);
        return;
    }
    struct login_job *login = MEMORY_NEW(struct login_job);
    *login = (struct login_job){ .job = { .run = run, .done = on_done }, .request = request };
    runner_post(runner, &login->job);
}
