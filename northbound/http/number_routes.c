/* number_routes.c - the operator's routes for routing, tenants' numbers and protected numbers. */
#include "gateway/admin/protection.h"
#include "gateway/admin/routes.h"
#include "gateway/store/protected_lines.h"
#include "northbound/http/manage.h"

static enum smc_err list_routes(struct service *service, struct rest_call *call,
                                struct fault *fault)
{
    (void)fault;
    call->result = json_pack("{so}", "routes", routes_list(&service->directory));
    return SMC_OK;
}

static enum smc_err put_route(struct service *service, struct rest_call *call, struct fault *fault)
{
    struct fields body;
    httpd_body_fields(call->request, &body, fault);
    return routes_put(service, httpd_param(call->request, "pattern"), &body, &call->result, fault);
}

static enum smc_err delete_route(struct service *service, struct rest_call *call,
                                 struct fault *fault)
{
    return routes_delete(service, httpd_param(call->request, "pattern"), fault);
}

static enum smc_err list_numbers(struct service *service, struct rest_call *call,
                                 struct fault *fault)
{
    (void)fault;
    call->result = json_pack("{so}", "numbers", routes_list_numbers(&service->directory));
    return SMC_OK;
}

static enum smc_err put_number(struct service *service, struct rest_call *call, struct fault *fault)
{
    struct fields body;
    httpd_body_fields(call->request, &body, fault);
    return routes_give_number(service, httpd_param(call->request, "number"), &body, &call->result,
                              fault);
}

static enum smc_err delete_number(struct service *service, struct rest_call *call,
                                  struct fault *fault)
{
    return routes_take_number(service, httpd_param(call->request, "number"), fault);
}

static enum smc_err list_protected(struct service *service, struct rest_call *call,
                                   struct fault *fault)
{
    struct fields query;
    httpd_query_fields(call->request, &query, fault);
    size_t size = manage_page_size(&query);
    const char *after = fields_number(&query, "cursor", FIELD_OPTIONAL);
    enum smc_err err = fields_close(&query);
    if (!err)
        call->result = manage_page("numbers", store_list_protected(service->store, after, size + 1),
                                   size, "number");
    return err;
}

static enum smc_err protect(struct service *service, struct rest_call *call, struct fault *fault)
{
    return protection_add(service, httpd_param(call->request, "number"), &call->result, fault);
}

static enum smc_err unprotect(struct service *service, struct rest_call *call, struct fault *fault)
{
    return protection_remove(service, httpd_param(call->request, "number"), fault);
}

const struct rest_route rest_number_routes[] = {
    { "GET", "/admin/v1/routes", REST_ADMIN, .work = list_routes },
    { "PUT", "/admin/v1/routes/{pattern}", REST_ADMIN, .work = put_route },
    { "DELETE", "/admin/v1/routes/{pattern}", REST_ADMIN, .work = delete_route },
    { "GET", "/admin/v1/numbers", REST_ADMIN, .work = list_numbers },
    { "PUT", "/admin/v1/numbers/{number}", REST_ADMIN, .work = put_number },
    { "DELETE", "/admin/v1/numbers/{number}", REST_ADMIN, .work = delete_number },
    { "GET", "/admin/v1/protected-numbers", REST_ADMIN, .work = list_protected },
    { "PUT", "/admin/v1/protected-numbers/{number}", REST_ADMIN, .work = protect },
    { "DELETE", "/admin/v1/protected-numbers/{number}", REST_ADMIN, .work = unprotect },
    { 0 },
};
