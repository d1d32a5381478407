#include "northbound/http/audit.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/audit.h"
#include "northbound/http/manage.h"

#define WITHHELD "(not recorded)"

/* Of any other field that holds text, only the name is kept: it might be a secret. */
static const char *const harmless[] = {
    "name",        "tenant",        "label",     "scopes",       "default_sender",
    "senders",     "events",        "kind",      "destinations", "target",
    "second_kind", "second_target", "protocol",  "alphabet",     "timezone",
    "language",    "advertising",   "system_id", "host",
};

bool audit_applies(const struct rest_call *call)
{
    return !text_equal(call->route->method, "GET") &&
           (call->who.admin || call->route->scope & SCOPE_MANAGE);
}

static json_t *describe_fields(struct rest_call *call)
{
    struct fields body;
    const char *name;
    json_t *value, *kept = json_object();
    httpd_body_fields(call->request, &body, &(struct fault){ 0 });
    json_object_foreach(body.object, name, value)
    {
        bool is_plain = json_is_boolean(value) || json_is_number(value) || json_is_null(value);
        bool keep = is_plain || text_index(harmless, COUNT_OF(harmless), name) >= 0;
        json_object_set_new(kept, name, keep ? json_deep_copy(value) : json_string(WITHHELD));
    }
    if ((call->status == 201 || call->status == 202) && json_object_get(call->result, "id"))
        json_object_set(kept, "id", json_object_get(call->result, "id"));
    return kept;
}

/* Numbers take their stored form, so that they can be searched for and erased. */
static void write_path(const struct config *config, const struct rest_call *call,
                       struct writer *out)
{
    for (const char *at = call->route->pattern; *at; at++) {
        if (*at != '{') {
            writer_u8(out, (uint8_t)*at);
            continue;
        }
        char name[NAME_SIZE];
        struct number number;
        TEXT_FORMAT(name, "%.*s", (int)strcspn(at + 1, "}"), at + 1);
        at += strlen(name) + 1;
        const char *value = httpd_param(call->request, name);
        bool is_number = (text_equal(name, "number") || text_equal(name, "pattern")) &&
                         dialplan_parse(&config->dialplan, value, NULL, &number, NULL) == SMC_OK;
        writer_text(out, is_number ? number.text : value);
    }
}

static const char *tenant_concerned(const struct rest_call *call)
{
    if (call->tenant)
        return call->tenant->name;
    bool is_tenant = text_equal(call->route->pattern, "/admin/v1/tenants");
    return json_string_value(json_object_get(call->result, is_tenant ? "name" : "tenant"));
}

void audit_record(struct service *service, struct rest_call *call)
{
    char address[HTTPD_PEER_SIZE];
    struct writer path = { 0 };
    write_path(service->config, call, &path);
    json_t *fields = describe_fields(call);
    store_add_audit(service->store,
                    &(struct audit_entry){ .who = &call->who,
                                           .tenant = tenant_concerned(call),
                                           .address = httpd_peer(call->request, address),
                                           .method = call->route->method,
                                           .path = writer_string(&path),
                                           .fields = fields });
    json_decref(fields);
    writer_free(&path);
}

static enum smc_err list_entries(struct service *service, struct rest_call *call,
                                 struct fault *fault)
{
    struct fields query;
    int64_t before_id = INT64_MAX;
    httpd_query_fields(call->request, &query, fault);
    const char *tenant = fields_text(&query, "tenant", FIELD_OPTIONAL);
    size_t size = manage_page_size(&query);
    fields_int(&query, "cursor", 1, INT64_MAX, &before_id);
    enum smc_err err = fields_close(&query);
    if (!err)
        call->result = manage_page(
            "entries", store_list_audit(service->store, tenant, before_id, size + 1), size, "id");
    return err;
}

const struct rest_route rest_audit_routes[] = {
    { "GET", "/admin/v1/audit", REST_ADMIN, .work = list_entries },
    { 0 },
};
