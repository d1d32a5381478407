/* tenant_routes.c - tenants and their keys. */
#include "gateway/admin/keys.h"
#include "gateway/admin/tenants.h"
#include "northbound/http/manage.h"

static enum smc_err get_me(struct service *service, struct rest_call *call, struct fault *fault)
{
    (void)fault;
    const struct tenant *tenant = call->tenant;
    call->result = json_pack("{sb sI so so?}", "admin", call->who.admin, "key_id",
                             (json_int_t)call->who.key_id, "scopes", keys_scopes(&call->who),
                             "tenant", tenant ? tenants_show(service, tenant) : NULL);
    return SMC_OK;
}

static enum smc_err list_tenants(struct service *service, struct rest_call *call,
                                 struct fault *fault)
{
    (void)fault;
    json_t *list = json_array();
    for (size_t i = 0; i < service->directory.tenant_count; i++)
        json_array_append_new(list, tenants_show(service, &service->directory.tenants[i]));
    call->result = json_pack("{so}", "tenants", list);
    return SMC_OK;
}

static enum smc_err create_tenant(struct service *service, struct rest_call *call,
                                  struct fault *fault)
{
    struct fields body;
    httpd_body_fields(call->request, &body, fault);
    call->status = 201;
    return tenants_create(service, &body, &call->result, fault);
}

static enum smc_err get_tenant(struct service *service, struct rest_call *call, struct fault *fault)
{
    (void)fault;
    call->result = tenants_show(service, call->tenant);
    return SMC_OK;
}

static enum smc_err amend_tenant(struct service *service, struct rest_call *call,
                                 struct fault *fault)
{
    struct fields body;
    httpd_body_fields(call->request, &body, fault);
    return tenants_amend(service, call->tenant->id, &body, &call->result, fault);
}

static enum smc_err delete_tenant(struct service *service, struct rest_call *call,
                                  struct fault *fault)
{
    return tenants_delete(service, call->tenant->id, fault);
}

static enum smc_err list_keys(struct service *service, struct rest_call *call, struct fault *fault)
{
    (void)fault;
    call->result = json_pack("{so}", "keys", keys_list(service, call->tenant->id));
    return SMC_OK;
}

static enum smc_err create_key(struct service *service, struct rest_call *call, struct fault *fault)
{
    struct fields body;
    httpd_body_fields(call->request, &body, fault);
    call->status = 201;
    return keys_create(service, &call->who, call->tenant->id, &body, &call->result, fault);
}

static enum smc_err revoke_key(struct service *service, struct rest_call *call, struct fault *fault)
{
    const char *id = httpd_param(call->request, "id");
    return keys_revoke(service, call->tenant->id, id, &call->result, fault);
}

const struct rest_route rest_tenant_routes[] = {
    { "GET", "/v1/me", REST_EITHER, .work = get_me },
    { "GET", "/admin/v1/tenants", REST_ADMIN, .work = list_tenants },
    { "POST", "/admin/v1/tenants", REST_ADMIN, .work = create_tenant },
    { "GET", TENANT_PATH, REST_ADMIN, .work = get_tenant },
    { "PATCH", TENANT_PATH, REST_ADMIN, .work = amend_tenant },
    { "DELETE", TENANT_PATH, REST_ADMIN, .work = delete_tenant },
    MANAGE_ROUTES("GET", "/keys", list_keys),
    MANAGE_ROUTES("POST", "/keys", create_key),
    MANAGE_ROUTES("DELETE", "/keys/{id}", revoke_key),
    { 0 },
};
