#include "northbound/smpp/inbound.h"

#include <sodium.h>
#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "gateway/service/accept/smpp_submit.h"
#include "gateway/service/deliver/receipt_matching.h"
#include "northbound/smpp/translate.h"

struct target {
    struct submission submission;
    struct pdu_address address;
    bool readable;
    struct fault fault;
};

struct inbound {
    struct request request; /* its weight is the number of targets */
    struct smpp_terms terms;
    char short_id[9]; /* all that 3.3 has room for; empty for later versions */
    const struct target *first_accepted;
    struct target targets[];
};

struct incoming_receipt {
    struct request request;
    struct peer_receipt receipt;
};

static enum smc_err match_receipt(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    receipt_matching_receive(service,
                             &CONTAINER_OF(job, struct incoming_receipt, request.job)->receipt);
    return SMC_OK;
}

static void answer_receipt(struct job *job)
{
    struct incoming_receipt *incoming = CONTAINER_OF(job, struct incoming_receipt, request.job);
    const struct request *request = &incoming->request;
    uint32_t status = session_refusal(request->session, request->command, &job->fault);
    session_finish(request, &(struct pdu){ .status = status });
    free(incoming);
}

static void take_receipt(struct session *session, const struct pdu *pdu,
                         const struct peer_receipt *receipt)
{
    struct incoming_receipt *incoming = MEMORY_NEW(struct incoming_receipt);
    incoming->request =
        (struct request){ .job = { .run = match_receipt, .done = answer_receipt }, .weight = 1 };
    incoming->receipt = *receipt;
    incoming->receipt.peer = peer_named(PEER_SMPP, session->peer->settings.who.name);
    session_begin(session, pdu, &incoming->request, agent_runner(session->hub->agent));
}

/* What the peer knows its messages by. NULL while that is still to be the first one's own id. */
static const char *id_for_peer(const struct inbound *inbound)
{
    if (*inbound->short_id)
        return inbound->short_id;
    return inbound->first_accepted ? inbound->first_accepted->submission.message.id : NULL;
}

static enum smc_err accept_targets(struct service *service, struct job *job, struct fault *fault)
{
    struct inbound *inbound = CONTAINER_OF(job, struct inbound, request.job);
    inbound->first_accepted = NULL;
    for (size_t i = 0; i < inbound->request.weight; i++) {
        struct target *target = &inbound->targets[i];
        if (!target->readable)
            continue;
        const char *id = id_for_peer(inbound);
        if (id)
            message_set_extra(&target->submission.message, EXTRA_SMPP_ID, json_string(id));
        target->fault.code =
            smpp_submit(service, &inbound->terms, &target->submission, &target->fault);
        if (target->fault.code == SMC_OK && !inbound->first_accepted)
            inbound->first_accepted = target;
    }
    if (inbound->first_accepted)
        return SMC_OK;
    *fault = inbound->targets[0].fault;
    return fault->code;
}

static void list_failures(const struct inbound *inbound, struct pdu *response, struct writer *list)
{
    const struct request *request = &inbound->request;
    for (const struct target *target = inbound->targets;
         target < inbound->targets + request->weight; target++)
        if (target->fault.code != SMC_OK) {
            pdu_write_failure(list, &target->address,
                              session_refusal(request->session, request->command, &target->fault));
            response->list_count++;
        }
    response->list = (struct reader){ list->bytes, list->len };
}

static void answer_submission(struct job *job)
{
    struct inbound *inbound = CONTAINER_OF(job, struct inbound, request.job);
    const struct request *request = &inbound->request;
    struct pdu response = { .status =
                                session_refusal(request->session, request->command, &job->fault) };
    struct writer failures = { 0 };
    if (!response.status && request->command != DELIVER_SM) /* 4.6.2: that one has no id */
        TEXT_COPY(response.message_id, id_for_peer(inbound));
    if (!response.status && request->command == SUBMIT_MULTI)
        list_failures(inbound, &response, &failures);
    session_finish(request, &response);
    writer_free(&failures);
    for (size_t i = 0; i < request->weight; i++)
        submission_clear(&inbound->targets[i].submission);
    free(inbound);
}

static void address_target(struct target *target, const struct pdu *pdu, struct reader *list)
{
    struct message *message = &target->submission.message;
    struct number to;
    target->address = pdu->destination;
    if (pdu->command == SUBMIT_MULTI && !pdu_next_destination(list, &target->address)) {
        fault_describe(&target->fault, SMC_ERR_UNSUPPORTED, "dl_name",
                       "there are no distribution lists");
        return;
    }
    target->readable =
        !translate_recipient(process_config(), &target->address, &to, &target->fault);
    if (target->readable) {
        TEXT_COPY(message->recipient, to.text);
        message->recipient_box = to.box;
    }
}

/* Takes the message, for the first target. */
static void post_submission(struct session *session, const struct pdu *pdu, size_t count,
                            const struct message *message)
{
    struct inbound *inbound = memory_zeroed(1, sizeof *inbound + count * sizeof(struct target));
    struct reader list = pdu->list;
    inbound->request.job.run = accept_targets;
    inbound->request.job.done = answer_submission;
    inbound->request.weight = count;
    inbound->terms = smpp_terms_for(&session->peer->settings, message->sender);
    inbound->terms.replaces = pdu->replace_if_present && !session->is_client;
    /* Without a leading zero, which a client that reads it as a number would not give back. */
    if (session->version < SMPP_VERSION && !session->is_client)
        TEXT_FORMAT(inbound->short_id, "%08x", 0x10000000 + randombytes_uniform(0xf0000000));
    for (size_t i = 0; i < count; i++) {
        struct message *own = &inbound->targets[i].submission.message;
        *own = i ? message_derive(message) : *message;
        own->report_wish = session->is_client ? REPORT_NEVER : message->report_wish;
        address_target(&inbound->targets[i], pdu, &list);
    }
    session_begin(session, pdu, &inbound->request, session->hub->north->accepts);
}

static void take_message(struct session *session, const struct pdu *pdu)
{
    struct peer_state *known = session->peer;
    const struct dialect dialect = session_dialect(session);
    size_t count = pdu->command == SUBMIT_MULTI ? pdu->list_count : 1;
    struct message message = MESSAGE_BLANK;
    struct fault fault;
    message.tenant_id = known->settings.who.tenant_id;
    TEXT_COPY(message.peer, known->settings.who.name);

    enum smc_err err =
        translate_submission(process_config(), pdu, &dialect, known->settings.role == SMPP_CARRIER,
                             clock_common_ms(), &message, &fault);
    if (!err && !session->is_client && pace_admit(&known->incoming, count, clock_steady_ms()))
        err = fault_set(&fault, SMC_ERR_THROTTLED, NULL, "over the account's rate");
    if (err) {
        session_answer(session, pdu, session_refusal(session, pdu->command, &fault));
        message_clear(&message);
    } else {
        post_submission(session, pdu, count, &message);
    }
}

void inbound_handle(struct session *session, const struct pdu *pdu)
{
    struct peer_receipt receipt;
    if (translate_receipt(process_config(), session->peer->settings.receipt_ids, pdu, &receipt))
        take_receipt(session, pdu, &receipt);
    else
        take_message(session, pdu);
}
