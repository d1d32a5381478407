#include "northbound/smpp/inbound.h"

#include <sodium.h>
#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "gateway/service/accept/smpp_submit.h"
#include "northbound/smpp/peer_state.h"
#include "northbound/smpp/presence.h"
#include "northbound/smpp/translate.h"

struct target {
    struct submission submission;
    struct pdu_address address;
    bool readable;
    struct fault fault;
};

struct intake {
    struct request request; /* its weight is the number of targets */
    struct smpp_terms terms;
    char short_id[9]; /* all that 3.3 has room for; empty for later versions */
    const struct target *first_accepted;
    struct target targets[];
};

struct receipt_intake {
    struct request request;
    char peer[NAME_SIZE];
    enum smpp_receipt_ids id_form;
    struct handoff_receipt receipt;
    bool put_aside;
};

static enum smc_err store_receipt(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct receipt_intake *intake = CONTAINER_OF(job, struct receipt_intake, request.job);
    intake->put_aside = handoff_receive(service, intake->peer, intake->id_form, &intake->receipt);
    return SMC_OK;
}

static void answer_receipt(struct job *job)
{
    struct receipt_intake *intake = CONTAINER_OF(job, struct receipt_intake, request.job);
    struct session *session = intake->request.session;
    if (intake->put_aside)
        presence_touch(session->hub->presence);
    session_finish(
        &intake->request,
        &(struct pdu){ .status = session_refusal(session, intake->request.command, &job->fault) });
    free(intake);
}

static void take_receipt(struct session *session, const struct pdu *pdu,
                         const struct handoff_receipt *receipt)
{
    struct receipt_intake *intake = MEMORY_NEW(struct receipt_intake);
    intake->request =
        (struct request){ .job = { .run = store_receipt, .done = answer_receipt }, .weight = 1 };
    TEXT_COPY(intake->peer, session->party->peer.who.name);
    intake->id_form = session->party->peer.receipt_ids;
    intake->receipt = *receipt;
    session_begin(session, pdu, &intake->request, session->hub->traffic);
}

/* What the peer knows its messages by. NULL while that is still to be the first one's own id. */
static const char *id_for_peer(const struct intake *intake)
{
    if (*intake->short_id)
        return intake->short_id;
    return intake->first_accepted ? intake->first_accepted->submission.message.id : NULL;
}

static enum smc_err accept_targets(struct service *service, struct job *job, struct fault *fault)
{
    struct intake *intake = CONTAINER_OF(job, struct intake, request.job);
    intake->first_accepted = NULL;
    for (size_t i = 0; i < intake->request.weight; i++) {
        struct target *target = &intake->targets[i];
        if (!target->readable)
            continue;
        const char *id = id_for_peer(intake);
        if (id)
            message_set_extra(&target->submission.message, EXTRA_SMPP_ID, json_string(id));
        target->fault.code =
            smpp_submit(service, &intake->terms, &target->submission, &target->fault);
        if (target->fault.code == SMC_OK && !intake->first_accepted)
            intake->first_accepted = target;
    }
    if (intake->first_accepted)
        return SMC_OK;
    *fault = intake->targets[0].fault;
    return fault->code;
}

static void list_failures(const struct intake *intake, struct pdu *response, struct writer *list)
{
    const struct request *request = &intake->request;
    for (const struct target *target = intake->targets; target < intake->targets + request->weight;
         target++)
        if (target->fault.code != SMC_OK) {
            pdu_write_failure(list, &target->address,
                              session_refusal(request->session, request->command, &target->fault));
            response->list_count++;
        }
    response->list = (struct reader){ list->bytes, list->len };
}

static void answer_intake(struct job *job)
{
    struct intake *intake = CONTAINER_OF(job, struct intake, request.job);
    const struct request *request = &intake->request;
    struct pdu response = { .status =
                                session_refusal(request->session, request->command, &job->fault) };
    struct writer failures = { 0 };
    if (!response.status && request->command != DELIVER_SM) /* 4.6.2: that one has no id */
        TEXT_COPY(response.message_id, id_for_peer(intake));
    if (!response.status && request->command == SUBMIT_MULTI)
        list_failures(intake, &response, &failures);
    session_finish(request, &response);
    writer_free(&failures);
    for (size_t i = 0; i < request->weight; i++)
        submission_clear(&intake->targets[i].submission);
    free(intake);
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
static void post_intake(struct session *session, const struct pdu *pdu, size_t count,
                        const struct message *message)
{
    struct intake *intake = memory_zeroed(1, sizeof *intake + count * sizeof(struct target));
    struct reader list = pdu->list;
    intake->request.job.run = accept_targets;
    intake->request.job.done = answer_intake;
    intake->request.weight = count;
    intake->terms = smpp_terms_for(&session->party->peer, message->sender);
    intake->terms.replaces = pdu->replace_if_present && !session->is_client;
    /* Without a leading zero, which a client that reads it as a number would not give back. */
    if (session->version < SMPP_VERSION && !session->is_client)
        TEXT_FORMAT(intake->short_id, "%08x", 0x10000000 + randombytes_uniform(0xf0000000));
    for (size_t i = 0; i < count; i++) {
        struct message *own = &intake->targets[i].submission.message;
        *own = i ? message_derive(message) : *message;
        own->report_wish = session->is_client ? REPORT_NEVER : message->report_wish;
        address_target(&intake->targets[i], pdu, &list);
    }
    session_begin(session, pdu, &intake->request, session->hub->north->accepts);
}

static void take_message(struct session *session, const struct pdu *pdu)
{
    struct party *party = session->party;
    const struct dialect dialect = session_dialect(session);
    size_t count = pdu->command == SUBMIT_MULTI ? pdu->list_count : 1;
    struct message message = MESSAGE_BLANK;
    struct fault fault;
    message.tenant_id = party->peer.who.tenant_id;
    TEXT_COPY(message.peer, party->peer.who.name);

    enum smc_err err =
        translate_submission(process_config(), pdu, &dialect, clock_common_ms(), &message, &fault);
    if (!err && !session->is_client && party_pace_ms(party, &party->incoming, count))
        err = fault_set(&fault, SMC_ERR_THROTTLED, NULL, "over the account's rate");
    if (err) {
        session_answer(session, pdu, session_refusal(session, pdu->command, &fault));
        message_clear(&message);
    } else {
        post_intake(session, pdu, count, &message);
    }
}

void intake_handle(struct session *session, const struct pdu *pdu)
{
    struct handoff_receipt receipt;
    if (translate_receipt(process_config(), pdu, &receipt))
        take_receipt(session, pdu, &receipt);
    else
        take_message(session, pdu);
}
