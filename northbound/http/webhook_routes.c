/* webhook_routes.c - a tenant's webhooks, its signing secret, and the record of deliveries. */
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/event.h"
#include "northbound/http/manage.h"
#include "northbound/webhook/signature.h"
#include "northbound/webhook/target.h"

enum { WEBHOOKS_MAX = 16, SECRET_OVERLAP_MS = 24 * 3600 * 1000 };

static const char *const statuses[] = { "pending", "delivered", "failed" };

/* 0 is no webhook's. */
static int64_t webhook_id(const struct rest_call *call)
{
    int64_t id = 0;
    text_to_int(httpd_param(call->request, "id"), 1, INT32_MAX, &id);
    return id;
}

static enum smc_err no_such(const char *thing, struct fault *fault)
{
    return fault_set(fault, SMC_ERR_NOT_FOUND, "id", "there is no such %s", thing);
}

static json_t *secret_json(struct service *service, int tenant_id)
{
    uint8_t secret[WEBHOOK_SECRET_BYTES] = { 0 };
    store_find_webhook_secret(service->store, tenant_id, secret);
    return signature_secret_json(secret);
}

/* For a change, what is left out stays NULL. The caller frees *events. */
static enum smc_err read_webhook(struct rest_call *call, bool is_new, const char **url,
                                 json_t **events, struct fault *fault)
{
    struct fields body;
    unsigned chosen = is_new ? ~0u : 0;
    httpd_body_fields(call->request, &body, fault);
    *url = target_read_url(&body, "url", is_new ? FIELD_REQUIRED : FIELD_OPTIONAL);
    fields_choices(&body, "events", event_names, STATUS_COUNT, &chosen);
    enum smc_err err = fields_close(&body);
    *events = chosen && !err ? json_array() : NULL;
    for (unsigned i = 0; *events && i < STATUS_COUNT; i++)
        if (chosen & 1u << i && event_names[i])
            json_array_append_new(*events, json_string(event_names[i]));
    return err;
}

static enum smc_err list_webhooks(struct service *service, struct rest_call *call,
                                  struct fault *fault)
{
    (void)fault;
    call->result =
        json_pack("{so}", "webhooks", store_list_webhooks(service->store, call->tenant->id));
    return SMC_OK;
}

static enum smc_err create_webhook(struct service *service, struct rest_call *call,
                                   struct fault *fault)
{
    const char *url;
    json_t *events, *present = store_list_webhooks(service->store, call->tenant->id);
    size_t count = json_array_size(present);
    json_decref(present);
    if (count >= WEBHOOKS_MAX)
        return fault_set(fault, SMC_ERR_CONFLICT, NULL, "there are %d webhooks: delete one first",
                         WEBHOOKS_MAX);
    enum smc_err err = read_webhook(call, true, &url, &events, fault);
    if (err)
        return err;
    call->status = 201;
    call->result = store_add_webhook(service->store, call->tenant->id, url, events);
    json_object_set_new(call->result, "secret", secret_json(service, call->tenant->id));
    json_decref(events);
    return SMC_OK;
}

static enum smc_err change_webhook(struct service *service, struct rest_call *call,
                                   struct fault *fault)
{
    const char *url;
    json_t *events;
    enum smc_err err = read_webhook(call, false, &url, &events, fault);
    if (err)
        return err;
    call->result =
        store_change_webhook(service->store, call->tenant->id, webhook_id(call), url, events);
    json_decref(events);
    return call->result ? SMC_OK : no_such("webhook", fault);
}

static enum smc_err delete_webhook(struct service *service, struct rest_call *call,
                                   struct fault *fault)
{
    bool found = store_delete_webhook(service->store, call->tenant->id, webhook_id(call));
    return found ? SMC_OK : no_such("webhook", fault);
}

static enum smc_err get_secret(struct service *service, struct rest_call *call, struct fault *fault)
{
    (void)fault;
    call->result = json_pack("{so}", "secret", secret_json(service, call->tenant->id));
    return SMC_OK;
}

static enum smc_err rotate_secret(struct service *service, struct rest_call *call,
                                  struct fault *fault)
{
    store_rotate_webhook_secret(service->store, call->tenant->id, SECRET_OVERLAP_MS);
    return get_secret(service, call, fault);
}

static enum smc_err list_deliveries(struct service *service, struct rest_call *call,
                                    struct fault *fault)
{
    struct fields query;
    struct delivery_filter filter = { .tenant_id = call->tenant->id, .before_seq = INT64_MAX };
    int status;
    httpd_query_fields(call->request, &query, fault);
    if (fields_choice(&query, "status", statuses, COUNT_OF(statuses), &status))
        filter.status = statuses[status];
    filter.message_id = fields_text(&query, "message_id", FIELD_OPTIONAL);
    if (filter.message_id && !uuid_to_bytes(filter.message_id, (uint8_t[UUID_BYTES]){ 0 }))
        fields_refuse(&query, "message_id", "this is not the id of a message");
    size_t size = manage_page_size(&query);
    filter.limit = size + 1;
    fields_int(&query, "cursor", 1, INT64_MAX, &filter.before_seq);
    enum smc_err err = fields_close(&query);
    if (err)
        return err;
    json_t *rows = store_list_deliveries(service->store, &filter);
    call->result = manage_page("deliveries", rows, size, "seq");
    for (size_t i = 0; i < json_array_size(rows); i++)
        json_object_del(json_array_get(rows, i), "seq");
    return SMC_OK;
}

static enum smc_err get_delivery(struct service *service, struct rest_call *call,
                                 struct fault *fault)
{
    call->result =
        store_find_delivery(service->store, call->tenant->id, httpd_param(call->request, "id"));
    if (!call->result)
        return no_such("delivery", fault);
    const char *payload = json_string_value(json_object_get(call->result, "payload"));
    json_object_set_new(call->result, "payload", json_loads(payload, JSON_ALLOW_NUL, NULL));
    return SMC_OK;
}

static enum smc_err replay_delivery(struct service *service, struct rest_call *call,
                                    struct fault *fault)
{
    store_replay_delivery(service->store, call->tenant->id, httpd_param(call->request, "id"));
    call->status = 202;
    return get_delivery(service, call, fault);
}

const struct rest_route rest_webhook_routes[] = {
    MANAGE_ROUTES("GET", "/webhooks", list_webhooks),
    MANAGE_ROUTES("POST", "/webhooks", create_webhook),
    MANAGE_ROUTES("PATCH", "/webhooks/{id}", change_webhook),
    MANAGE_ROUTES("DELETE", "/webhooks/{id}", delete_webhook),
    MANAGE_ROUTES("GET", "/webhook-secret", get_secret),
    MANAGE_ROUTES("POST", "/webhook-secret", rotate_secret),
    MANAGE_ROUTES("GET", "/webhook-deliveries", list_deliveries),
    MANAGE_ROUTES("GET", "/webhook-deliveries/{id}", get_delivery),
    MANAGE_ROUTES("POST", "/webhook-deliveries/{id}/replay", replay_delivery),
    { 0 },
};
