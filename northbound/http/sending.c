#include "northbound/http/sending.h"

#include <stdlib.h>

#include "northbound/http/submission.h"

struct sending {
    struct job job;
    struct rest_call *call;
    struct submission submission;
    sending_form *form;
};

static enum smc_err accept_one(struct service *service, struct job *job, struct fault *fault)
{
    return accept_submission(service, &CONTAINER_OF(job, struct sending, job)->submission, fault);
}

static void write_answer(struct sending *sending)
{
    struct rest_call *call = sending->call;
    if (sending->form) {
        call->op.result = sending->form(call, &sending->submission.message);
        return;
    }
    submission_mark_repeat(call->request, &sending->submission);
    call->status = 202;
    call->content_type = "application/json";
    submission_write_json(&call->bytes, &sending->submission);
    writer_u8(&call->bytes, '\n');
}

static void answer(struct job *job)
{
    struct sending *sending = CONTAINER_OF(job, struct sending, job);
    if (job->fault.code == SMC_OK) {
        write_answer(sending);
        rest_answer(sending->call);
    } else {
        rest_refuse(sending->call, &job->fault);
    }
    submission_clear(&sending->submission);
    free(sending);
}

void sending_start(struct rest_call *call, const struct submission *submission,
                   const struct fault *misread, sending_form *form)
{
    struct sending *sending = MEMORY_NEW(struct sending);
    sending->job.run = accept_one;
    sending->job.done = answer;
    sending->call = call;
    sending->submission = *submission;
    sending->form = form;
    if (misread->code == SMC_OK) {
        north_post(call->north, call->north->accepts, &sending->job);
    } else {
        sending->job.fault = *misread;
        answer(&sending->job);
    }
}
