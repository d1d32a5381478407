#include "gateway/model/message.h"

#include <sodium.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "gateway/base/text.h"
#include "gateway/sms/pid.h"

const char *const kind_names[] = { "text", "part", "report", "notice", "receipt", "forward" };
const char *const direction_names[] = { "out", "in", "internal" };
const char *const origin_names[] = { "rest", "smpp", "line", "centre", "mobile" };
const char *const channel_names[] = { NULL,   "text", "voice", "fax",
                                      "mail", "smpp", "modem", "provider" };
const char *const advertising_names[] = { NULL, "operator", "third_party" };
const char *const report_wish_names[] = { NULL, "always", "on_failure", "on_success" };
const char *const listener_act_names[] = { NULL, "heard", "confirmed", "refused" };
const char *const status_names[] = { "queued", "scheduled", "sent",      "delivered",
                                     "failed", "expired",   "cancelled", "received" };
const char *const stage_names[] = { "new",       "waiting",  "ready", "retry", "joining",
                                    "following", "awaiting", "held",  "done" };
const char *const turn_names[] = { NULL, "first", "behind" };
const char *const queue_state_names[] = { "ready", "active", "deferred", "scheduled", "held" };

struct message message_derive(const struct message *from)
{
    struct message message = {
        .tenant_id = from->tenant_id,
        .direction = from->direction,
        .origin = from->origin,
        .sender_box = from->sender_box,
        .recipient_box = from->recipient_box,
        .medium = from->medium,
        .pid = from->pid,
        .mr = from->mr,
        .body = body_copy(&from->body),
        .advertising = from->advertising,
        .urgent = from->urgent,
        .priority = from->priority,
        .single_shot = from->single_shot,
        .extra = json_deep_copy(from->extra),
        .created_ms = from->created_ms,
        .send_at_ms = from->send_at_ms,
        .expires_ms = from->expires_ms,
        .target_box = BOX_NONE,
    };
    TEXT_COPY(message.parent_id, from->id);
    TEXT_COPY(message.peer, from->peer);
    TEXT_COPY(message.sender, from->sender);
    TEXT_COPY(message.recipient, from->recipient);
    return message;
}

struct message_place message_place(const struct message *message)
{
    return (struct message_place){ message->created_us, message->seq };
}

void message_clear(struct message *message)
{
    body_free(&message->body);
    json_decref(message->extra);
    *message = MESSAGE_BLANK;
}

void messages_clear(struct messages *list)
{
    for (size_t i = 0; i < list->count; i++)
        message_clear(&list->items[i]);
    free(list->items);
    *list = (struct messages){ 0 };
}

void message_set_extra(struct message *message, const char *key, json_t *value)
{
    if (!message->extra)
        message->extra = json_object();
    json_object_set_new(message->extra, key, value);
}

const char *message_extra_text(const struct message *message, const char *key)
{
    return json_string_value(json_object_get(message->extra, key));
}

bool message_wants_report(const struct message *message)
{
    bool success = message->status == STATUS_DELIVERED;
    return message->report_wish == REPORT_ALWAYS ||
           message->report_wish == (success ? REPORT_ON_SUCCESS : REPORT_ON_FAILURE);
}

int64_t message_sent_ms(const struct message *message)
{
    if (message->stamped_ms)
        return message->stamped_ms;
    return message->send_at_ms > message->created_ms ? message->send_at_ms : message->created_ms;
}

bool channel_uses_a_line(enum channel channel)
{
    return channel == CHANNEL_TEXT || channel == CHANNEL_VOICE || channel == CHANNEL_FAX;
}

uint16_t message_next_reference(void)
{
    static atomic_uint next;
    /* A random start, so that a restarted process or another node does not retrace our steps. */
    if (next == 0)
        next = randombytes_uniform(UINT16_MAX) + 1;
    return (uint16_t)next++;
}

bool message_replaces(const struct message *later, const struct message *earlier)
{
    return pid_replaces(later->pid) && later->pid == earlier->pid &&
           later->created_ms >= earlier->created_ms && later->tenant_id == earlier->tenant_id &&
           text_equal(later->sender, earlier->sender) && later->sender_box == earlier->sender_box &&
           text_equal(later->recipient, earlier->recipient) &&
           later->recipient_box == earlier->recipient_box && body_is_complete(&later->body);
}

enum channel peer_channel(enum peer_kind kind)
{
    static const enum channel channels[PEER_KIND_COUNT] = { CHANNEL_TEXT, CHANNEL_SMPP,
                                                            CHANNEL_MODEM, CHANNEL_PROVIDER,
                                                            CHANNEL_MAIL };
    return channels[kind];
}

struct peer peer_of_message(const struct message *message)
{
    for (enum peer_kind kind = PEER_SMPP; kind < PEER_KIND_COUNT; kind++)
        if (peer_channel(kind) == message->channel)
            return peer_named(kind, kind == PEER_MAIL ? PEER_MAIL_NAME : message->target);
    return peer_named(PEER_LINES, message->line_group);
}

enum queue_state message_queue_state(const struct message *message)
{
    if (message->stage == STAGE_HELD)
        return QUEUE_HELD;
    if (message->lease_id)
        return QUEUE_ACTIVE;
    if (message->status == STATUS_SCHEDULED)
        return QUEUE_SCHEDULED;
    bool is_deferred = message->stage != STAGE_READY && message->turn != TURN_BEHIND &&
                       message->due_ms > DUE_AT_ONCE;
    return is_deferred ? QUEUE_DEFERRED : QUEUE_READY;
}

bool message_needs_no_route(const struct message *message)
{
    return message->origin == ORIGIN_MOBILE && text_equal(message->recipient, message->peer);
}
