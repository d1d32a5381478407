#include "northbound/smpp/amend.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/accept/smpp_submit.h"
#include "northbound/smpp/translate.h"

struct amendment {
    struct request request;
    int tenant_id;
    char peer[NAME_SIZE];
    struct dialect dialect;
    struct pdu pdu, response;
    uint8_t content[]; /* of replace_sm, which in 5.0 can have a message_payload */
};

static enum smc_err query(struct service *service, const struct smpp_selection *which,
                          struct pdu *response, struct fault *fault)
{
    struct message message;
    enum smc_err err = smpp_find(service, which, &message, fault);
    if (err)
        return err;
    response->message_state = (uint8_t)receipt_state_of(&message);
    if (message.finished_ms) {
        pdu_format_time(message.finished_ms, response->final_date);
        response->error_code = cause_info(message.cause)->tp_st;
    }
    message_clear(&message);
    return SMC_OK;
}

/* replace_sm has no data_coding or esm_class: those of the original hold. */
static enum smc_err rewrite(struct service *service, struct message *message, void *arg,
                            struct fault *fault)
{
    struct amendment *amendment = arg;
    translate_original_coding(message, &amendment->pdu);
    body_free(&message->body);
    enum smc_err err = translate_terms(&amendment->pdu, service->now_ms, message, fault);
    return err ? err
               : content_decode(&amendment->pdu, &amendment->dialect, message_next_reference(),
                                &message->body, fault);
}

static enum smc_err amend(struct service *service, struct job *job, struct fault *fault)
{
    struct amendment *amendment = CONTAINER_OF(job, struct amendment, request.job);
    const struct pdu *pdu = &amendment->pdu;
    struct number sender, recipient = { 0 };
    enum smc_err err = translate_sender(service->config, &pdu->source, &sender, fault);
    if (!err && *pdu->destination.text)
        err = translate_recipient(service->config, &pdu->destination, &recipient, fault);
    if (err)
        return err;
    const struct smpp_selection which = {
        amendment->tenant_id, amendment->peer, pdu->message_id,
        sender.text,          recipient.text,  pdu->service_type
    };
    if (pdu->command == QUERY_SM)
        return query(service, &which, &amendment->response, fault);
    return pdu->command == CANCEL_SM ? smpp_cancel(service, &which, fault)
                                     : smpp_replace(service, &which, rewrite, amendment, fault);
}

static void answer(struct job *job)
{
    struct amendment *amendment = CONTAINER_OF(job, struct amendment, request.job);
    const struct request *request = &amendment->request;
    amendment->response.status = session_refusal(request->session, request->command, &job->fault);
    session_finish(request, &amendment->response);
    free(amendment);
}

void amend_handle(struct session *session, const struct pdu *pdu)
{
    struct reader content = pdu_content(pdu);
    struct amendment *amendment = memory_zeroed(1, sizeof *amendment + content.left);
    amendment->request = (struct request){ .job = { .run = amend, .done = answer }, .weight = 1 };
    amendment->tenant_id = session->peer->settings.who.tenant_id;
    amendment->request.job.owner = amendment->tenant_id;
    TEXT_COPY(amendment->peer, session->peer->settings.who.name);
    amendment->dialect = session_dialect(session);
    amendment->pdu = *pdu;
    amendment->pdu.tlvs = (struct reader){ 0 };
    amendment->pdu.short_message = (struct reader){ amendment->content, content.left };
    reader_bytes(&content, amendment->content, content.left);
    text_mend_utf8(amendment->pdu.message_id);
    TEXT_COPY(amendment->response.message_id, amendment->pdu.message_id);
    session_begin(session, pdu, &amendment->request, session->hub->north->queries);
}
