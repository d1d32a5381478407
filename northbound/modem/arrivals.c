#include "northbound/modem/arrivals.h"

#include <stdlib.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/process/process.h"
#include "gateway/service/accept/mobile_text.h"
#include "gateway/service/deliver/receipt_matching.h"
#include "gateway/sms/dialplan_address.h"
#include "northbound/modem/pdu.h"

enum { RETRY_MS = 1000, PID_SILENT = 0x40 };

struct arrival {
    struct job job;
    struct arrivals *owner;
    unsigned opening, ticket;
    bool is_stored;
    enum { ARRIVAL_NOTHING, ARRIVAL_TEXT, ARRIVAL_REPORT } kind;
    struct mobile_text text;
    struct peer_receipt receipt;
    char identity[AT_LINE_MAX + 16];
    STAILQ_ENTRY(arrival) entry;
};

static void read_number(const struct address *address, char out[NUMBER_SIZE])
{
    text_copy(out, NUMBER_SIZE, dialplan_from_network(&process_config()->dialplan, address).text);
}

static void read_report(struct arrival *arrival, const struct tpdu *report)
{
    struct peer_receipt *receipt = &arrival->receipt;
    arrival->kind = ARRIVAL_REPORT;
    *receipt = (struct peer_receipt){ .peer = arrival->text.peer,
                                      .ids_recur = true,
                                      .cause = modem_pdu_report_cause(report->status) };
    TEXT_FORMAT(receipt->ids[0], "%d", report->mr);
    TEXT_FORMAT(receipt->detail, "TP-ST 0x%02X", report->status);
    read_number(&report->address, receipt->numbers[0]);
    /* Some networks give the international number without its type. */
    TEXT_FORMAT(receipt->numbers[1], "+%s", report->address.text);
}

/* What cannot be decoded is kept as its hexadecimal, which `smcgw pdu --sca` can explain. */
static void read_pdu(struct arrival *arrival, const struct modem_arrival *given)
{
    struct mobile_text *text = &arrival->text;
    struct tpdu tpdu;
    struct fault fault;
    enum smc_err err = modem_pdu_decode(given->pdu, given->tpdu_len, &tpdu, &fault);
    if (!err && tpdu.type == TPDU_STATUS_REPORT) {
        read_report(arrival, &tpdu);
        return;
    }
    if (!err && tpdu.pid == PID_SILENT) /* TS 23.040 9.2.3.9 has it discarded. */
        return;
    arrival->kind = ARRIVAL_TEXT;
    if (*tpdu.address.text)
        read_number(&tpdu.address, text->sender);
    if (!err) {
        text->pid = tpdu.pid;
        body_append(&text->body, &tpdu.user_data);
        return;
    }
    log_warning("a modem gave a malformed PDU", LOG_TEXT("modem", text->peer.name),
                LOG_TEXT("field", fault.field));
    text->reply_within_ms = 0;
    body_from_text(&text->body, given->pdu, strlen(given->pdu),
                   &(struct body_options){ .reference = message_next_reference() }, NULL);
}

static enum smc_err commit(struct service *service, struct job *job, struct fault *fault)
{
    const struct arrival *arrival = CONTAINER_OF(job, struct arrival, job);
    if (arrival->kind == ARRIVAL_REPORT)
        receipt_matching_receive(service, &arrival->receipt);
    return arrival->kind == ARRIVAL_TEXT ? mobile_text_accept(service, &arrival->text, fault)
                                         : SMC_OK;
}

static void free_arrival(struct arrival *arrival)
{
    arrival->owner->count--;
    body_free(&arrival->text.body);
    free(arrival);
}

static void on_done(struct job *job)
{
    struct arrival *arrival = CONTAINER_OF(job, struct arrival, job);
    struct arrivals *arrivals = arrival->owner;
    bool committed = job->fault.code == SMC_OK;
    if (!committed && !arrival->is_stored) {
        STAILQ_INSERT_TAIL(&arrivals->uncommitted, arrival, entry);
        timer_start(arrivals->retry, RETRY_MS);
        return;
    }
    if (arrival->is_stored && arrival->opening == arrivals->line->opening) {
        dialogue_release(&arrivals->line->dialogue, arrival->ticket, committed);
        modem_line_wake(arrivals->line);
    }
    free_arrival(arrival);
}

static void on_retry(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct arrivals *arrivals = arg;
    struct arrival *arrival = STAILQ_FIRST(&arrivals->uncommitted);
    STAILQ_INIT(&arrivals->uncommitted);
    for (struct arrival *next; arrival; arrival = next) {
        next = STAILQ_NEXT(arrival, entry);
        north_post(arrivals->north, arrivals->north->accepts, &arrival->job);
    }
}

void arrivals_take(struct arrivals *arrivals, const struct modem_arrival *given)
{
    const struct config_modem *settings = arrivals->line->settings;
    bool is_stored = given->index != DIALOGUE_NOT_STORED;
    if (!is_stored && arrivals->count >= ARRIVALS_UNSTORED_MAX) {
        log_error("too much from a modem waits for the database",
                  LOG_TEXT("modem", settings->name));
        return;
    }
    struct arrival *arrival = MEMORY_NEW(struct arrival);
    *arrival = (struct arrival){
        .job = { .run = commit, .done = on_done },
        .owner = arrivals,
        .opening = arrivals->line->opening,
        .ticket = given->ticket,
        .is_stored = is_stored,
        .text = { .peer = peer_named(PEER_MODEM, settings->name),
                  .identity = arrival->identity,
                  .inbound_to = settings->inbound_to,
                  .reply_within_ms = settings->reply_within.ms },
    };
    /* The PDU has its sender and the network's time stamp, which no other text shares. */
    TEXT_FORMAT(arrival->identity, "%d:%s", given->index, given->pdu);
    read_pdu(arrival, given);
    arrivals->count++;
    north_post(arrivals->north, arrivals->north->accepts, &arrival->job);
}

void arrivals_init(struct arrivals *arrivals, const struct north *north, struct modem_line *line)
{
    *arrivals = (struct arrivals){
        .north = north,
        .line = line,
        .retry = memory_checked(evtimer_new(north->base, on_retry, arrivals)),
    };
    STAILQ_INIT(&arrivals->uncommitted);
}

void arrivals_clear(struct arrivals *arrivals)
{
    for (struct arrival *arrival = STAILQ_FIRST(&arrivals->uncommitted), *next; arrival;
         arrival = next) {
        next = STAILQ_NEXT(arrival, entry);
        free_arrival(arrival);
    }
    event_free(arrivals->retry);
}
