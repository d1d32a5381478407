#include "gateway/admin/webhooks.h"

#include <sodium.h>

#include "gateway/admin/page.h"
#include "gateway/base/json_value.h"
#include "gateway/base/memory.h"
#include "gateway/store/keys.h"
#include "gateway/store/webhooks.h"

enum { WEBHOOKS_MAX = 16, SECRET_OVERLAP_MS = 24 * 3600 * 1000 };

static const char *const statuses[] = { "pending", "delivered", "failed" };

static json_t *webhook_json(const struct webhook_endpoint *webhook)
{
    json_t *json =
        json_pack("{sI ss so so}", "id", (json_int_t)webhook->id, "url", webhook->url, "events",
                  json_from_set(webhook->events, event_names, WEBHOOK_EVENT_COUNT), "created_at",
                  json_time(webhook->created_ms));
    json_object_set_new(json, "dialect", json_string(webhook_dialect_names[webhook->dialect]));
    json_object_set_new(json, "replies", json_boolean(webhook->replies));
    return json;
}

/* In the form that Standard Webhooks libraries take. */
static json_t *secret_json(const struct operation *op)
{
    uint8_t secret[WEBHOOK_SECRET_BYTES] = { 0 };
    char text[2 * WEBHOOK_SECRET_BYTES];
    store_find_webhook_secret(op->store, op->tenant->id, secret);
    sodium_bin2base64(text, sizeof text, secret, sizeof secret, sodium_base64_VARIANT_ORIGINAL);
    return json_sprintf("whsec_%s", text);
}

enum smc_err webhooks_list(struct operation *op)
{
    json_t *list = json_array();
    struct sql_rows rows = store_list_webhooks(op->store, op->tenant->id);
    for (struct webhook_endpoint webhook; store_next_webhook(&rows, &webhook);)
        json_array_append_new(list, webhook_json(&webhook));
    return operation_answer_list(op, "webhooks", list);
}

static enum smc_err find(struct operation *op, struct webhook_endpoint *out)
{
    for (struct sql_rows rows = store_list_webhooks(op->store, op->tenant->id);
         store_next_webhook(&rows, out);)
        if (out->id == operation_id(op))
            return SMC_OK;
    return operation_no_such(op, "id", "webhook");
}

enum smc_err webhooks_show(struct operation *op)
{
    struct webhook_endpoint webhook;
    enum smc_err err = find(op, &webhook);
    return err ? err : operation_answer(op, webhook_json(&webhook));
}

/* Another gateway's receiver expects incoming texts, and has no form for what is not a message. */
static void read_dialect(struct operation *op, struct webhook_endpoint *webhook)
{
    struct fields *fields = &op->fields;
    char sid[TWILIO_SID_SIZE];
    int dialect;
    if (fields_choice(fields, "dialect", webhook_dialect_names, WEBHOOK_DIALECT_COUNT, &dialect) &&
        dialect != (int)webhook->dialect) {
        webhook->dialect = (enum webhook_dialect)dialect;
        if (dialect != WEBHOOK_NATIVE)
            webhook->events = 1u << STATUS_RECEIVED;
    }
    fields_choices(fields, "events", event_names, WEBHOOK_EVENT_COUNT, &webhook->events);
    fields_bool(fields, "replies", &webhook->replies);
    if (webhook->dialect != WEBHOOK_NATIVE && webhook->events >> STATUS_COUNT)
        fields_refuse(fields, "events",
                      "this dialect has only the events that begin with message.");
    if (webhook->dialect == WEBHOOK_TWILIO &&
        !store_find_twilio_sid(op->store, op->tenant->id, sid))
        fields_refuse(fields, "dialect",
                      "make Twilio credentials first: their token signs the requests");
}

static enum smc_err save(struct operation *op, struct webhook_endpoint webhook)
{
    webhook.tenant_id = op->tenant->id;
    webhook.url = fields_url(&op->fields, "url", webhook.id ? FIELD_OPTIONAL : FIELD_REQUIRED);
    read_dialect(op, &webhook);
    enum smc_err err = fields_close(&op->fields);
    if (!err && !store_save_webhook(op->store, &webhook))
        return operation_no_such(op, "id", "webhook");
    return err ? err : operation_answer(op, webhook_json(&webhook));
}

enum smc_err webhooks_create(struct operation *op)
{
    if (store_count_webhooks(op->store, op->tenant->id) >= WEBHOOKS_MAX)
        return fault_set(op->fault, SMC_ERR_CONFLICT, NULL,
                         "there are %d webhooks: delete one first", WEBHOOKS_MAX);
    op->created = true;
    enum smc_err err = save(op, (struct webhook_endpoint){ .events = ~0u, .replies = true });
    if (!err)
        json_object_set_new(op->result, "secret", secret_json(op));
    return err;
}

enum smc_err webhooks_amend(struct operation *op)
{
    struct webhook_endpoint webhook;
    enum smc_err err = find(op, &webhook);
    return err ? err : save(op, webhook);
}

enum smc_err webhooks_delete(struct operation *op)
{
    bool found = store_delete_webhook(op->store, op->tenant->id, operation_id(op));
    return found ? SMC_OK : operation_no_such(op, "id", "webhook");
}

enum smc_err webhooks_show_secret(struct operation *op)
{
    return operation_answer(op, json_pack("{so}", "secret", secret_json(op)));
}

enum smc_err webhooks_rotate_secret(struct operation *op)
{
    store_rotate_webhook_secret(op->store, op->tenant->id, SECRET_OVERLAP_MS);
    return webhooks_show_secret(op);
}

static json_t *delivery_json(const struct webhook_delivery *delivery)
{
    /* clang-format off */
    return json_pack("{ss ss ss so ss si so so so so so so sb}",
                     "id", delivery->id,
                     "event", delivery->event,
                     "message_id", delivery->message_id,
                     "webhook_id", json_optional_integer(delivery->webhook_id),
                     "status", delivery->status,
                     "attempts", delivery->attempts,
                     "response_status", json_optional_integer(delivery->response_status),
                     "error", json_optional_text(delivery->error),
                     "created_at", json_time(delivery->created_ms),
                     "attempted_at", json_time(delivery->attempted_ms),
                     "next_attempt_at", json_time(delivery->due_ms),
                     "url", json_optional_text(delivery->url),
                     "replayable", delivery->replayable);
    /* clang-format on */
}

enum smc_err webhooks_list_deliveries(struct operation *op)
{
    struct page page;
    struct delivery_filter filter = { .tenant_id = op->tenant->id };
    int status;
    if (fields_choice(&op->fields, "status", statuses, COUNT_OF(statuses), &status))
        filter.status = statuses[status];
    filter.message_id = fields_text(&op->fields, "message_id", FIELD_OPTIONAL);
    if (filter.message_id && !uuid_to_bytes(filter.message_id, (uint8_t[UUID_BYTES]){ 0 }))
        fields_refuse(&op->fields, "message_id", "this is not the id of a message");
    enum smc_err err = page_open(&page, op, PAGE_BY_ID);
    if (err)
        return err;
    filter.before_seq = page.before_id;
    filter.limit = page.fetch;
    struct sql_rows rows = store_list_deliveries(op->store, &filter);
    for (struct webhook_delivery delivery; store_next_delivery(&rows, &delivery);)
        page_add_by_id(&page, delivery_json(&delivery), delivery.seq);
    return page_answer(&page, op, "deliveries");
}

enum smc_err webhooks_show_delivery(struct operation *op)
{
    struct webhook_delivery delivery;
    if (!store_find_delivery(op->store, op->tenant->id, op->key, &delivery))
        return operation_no_such(op, "id", "delivery");
    op->result = delivery_json(&delivery);
    json_object_set_new(op->result, "payload", json_loads(delivery.payload, JSON_ALLOW_NUL, NULL));
    return SMC_OK;
}

enum smc_err webhooks_replay_delivery(struct operation *op)
{
    store_replay_delivery(op->store, op->tenant->id, op->key);
    enum smc_err err = webhooks_show_delivery(op);
    if (!err && json_is_false(json_object_get(op->result, "replayable")))
        return fault_set(op->fault, SMC_ERR_CONFLICT, "id", "its webhook has been deleted");
    return err;
}
