#include "gateway/service/deliver/receipt.h"

#include <ctype.h>
#include <time.h>

#include "gateway/base/calendar.h"
#include "gateway/base/text.h"
#include "gateway/model/queue_name.h"
#include "gateway/service/deliver/step.h"
#include "gateway/sms/unicode.h"
#include "gateway/store/messages.h"

enum { QUOTED_CHARACTERS = 20 };
static const char FIELDS[] = "receipt";
#define FIELDS_LAYOUT "{ss si si}"

const char *const receipt_state_names[] = { NULL,      "ENROUTE", "DELIVRD", "EXPIRED", "DELETED",
                                            "UNDELIV", "ACCEPTD", "UNKNOWN", "REJECTD" };

enum receipt_state receipt_state_of(const struct message *message)
{
    return receipt_state_for(message->status);
}

enum receipt_state receipt_state_for(enum status status)
{
    switch (status) {
    case STATUS_DELIVERED:
        return RECEIPT_DELIVERED;
    case STATUS_EXPIRED:
        return RECEIPT_EXPIRED;
    case STATUS_CANCELLED:
        return RECEIPT_DELETED;
    case STATUS_FAILED:
        return RECEIPT_UNDELIVERABLE;
    default:
        return RECEIPT_ENROUTE;
    }
}

bool receipt_read_fields(const struct message *message, struct receipt_fields *out)
{
    return message->kind == KIND_RECEIPT &&
           json_unpack(json_object_get(message->extra, FIELDS), FIELDS_LAYOUT, "id", &out->id,
                       "state", &out->state, "error", &out->error) == 0;
}

static void write_date(struct writer *out, const char *label, int64_t ms)
{
    struct tm utc = calendar_date(ms / 1000);
    writer_format(out, " %s date:%02d%02d%02d%02d%02d", label, utc.tm_year % 100, utc.tm_mon + 1,
                  utc.tm_mday, utc.tm_hour, utc.tm_min);
}

/* Only characters that ASCII and the GSM alphabet share, so that it reads the same in both. No
 * colon either, with which a text could pass for one of the receipt's fields. */
static void write_quotation(struct writer *out, const struct message *message)
{
    struct writer text = { 0 };
    if (message->body.count)
        user_data_text(&message->body.parts[0], &text);
    struct reader rest = { text.bytes, text.len };
    uint32_t c;
    for (int i = 0; i < QUOTED_CHARACTERS && unicode_read(&rest, &c); i++) {
        bool shared = c > 0 && c < 0x80 && (isalnum((int)c) || strchr(" !'()*+,-./?", (int)c));
        writer_u8(out, shared ? (uint8_t)c : '.');
    }
    writer_free(&text);
}

void receipt_write_text(struct writer *out, const struct message *message,
                        const struct receipt_fields *fields)
{
    writer_format(out, "id:%s sub:001 dlvrd:%03d", fields->id, fields->state == RECEIPT_DELIVERED);
    write_date(out, "submit", message->created_ms);
    write_date(out, "done", message->finished_ms);
    writer_format(out, " stat:%s err:%03d text:", receipt_state_names[fields->state],
                  fields->error);
    write_quotation(out, message);
}

static struct body word_receipt(const struct message *message, const struct receipt_fields *fields)
{
    struct writer text = { 0 };
    struct body body = { 0 };
    receipt_write_text(&text, message, fields);
    body_from_text(&body, (const char *)text.bytes, text.len, NULL, NULL);
    writer_free(&text);
    return body;
}

/* Takes the message. It goes straight into the queue, since there is nothing to plan. */
static void queue_for_peer(struct service *service, struct message *message,
                           const struct message *parent, const char *peer)
{
    message->origin = ORIGIN_CENTRE;
    message->direction = DIRECTION_INTERNAL;
    TEXT_COPY(message->parent_id, parent->id);
    TEXT_COPY(message->sender, parent->sender);
    TEXT_COPY(message->recipient, parent->recipient);
    step_begin(service, message);
    step_take(service, message, EVENT_QUEUE);
    message->channel = CHANNEL_SMPP;
    message->due_ms = message->expires_ms = service->now_ms + service->config->delivery.validity.ms;
    TEXT_COPY(message->target, peer);
    queue_name_for_delivery(message->queue, CHANNEL_SMPP, peer, BOX_NONE);
    store_insert_message(service->store, message);
    store_announce(service->store, TOPIC_PEERS);
    message_clear(message);
}

void receipt_on_end(struct service *service, const struct message *message)
{
    if (message->origin != ORIGIN_SMPP || !message_wants_report(message))
        return;
    const char *shared_id = message_extra_text(message, EXTRA_SMPP_ID);
    const struct receipt_fields fields = { shared_id ? shared_id : message->id,
                                           receipt_state_of(message),
                                           cause_info(message->cause)->tp_st };
    struct message receipt = MESSAGE_BLANK;
    receipt.kind = KIND_RECEIPT;
    receipt.tenant_id = message->tenant_id;
    receipt.body = word_receipt(message, &fields);
    message_set_extra(
        &receipt, FIELDS,
        json_pack(FIELDS_LAYOUT, "id", fields.id, "state", fields.state, "error", fields.error));
    queue_for_peer(service, &receipt, message, message->peer);
}

void receipt_forward(struct service *service, const struct message *message,
                     const struct route *inbox)
{
    if (!*inbox->target)
        return;
    struct message copy = MESSAGE_BLANK;
    json_t *tlvs = json_object_get(message->extra, EXTRA_SMPP_TLVS);
    copy.kind = KIND_FORWARD;
    copy.tenant_id = inbox->tenant_id;
    copy.pid = message->pid;
    copy.body = body_copy(&message->body);
    if (tlvs)
        message_set_extra(&copy, EXTRA_SMPP_TLVS, json_copy(tlvs));
    queue_for_peer(service, &copy, message, inbox->target);
}
