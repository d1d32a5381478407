/* menu_routes.c - a tenant's on-demand services for YD/T telephones. */
#include "gateway/service/subscriber/on_demand.h"
#include "gateway/store/menus.h"
#include "northbound/http/manage.h"

static const char *code_of(const struct rest_call *call)
{
    return httpd_param(call->request, "code");
}

static enum smc_err list_menus(struct service *service, struct rest_call *call, struct fault *fault)
{
    (void)fault;
    call->result = json_pack("{so}", "menus", store_list_menus(service->store, call->tenant->id));
    return SMC_OK;
}

static enum smc_err get_menu(struct service *service, struct rest_call *call, struct fault *fault)
{
    return on_demand_get(service, call->tenant, code_of(call), &call->result, fault);
}

static enum smc_err put_menu(struct service *service, struct rest_call *call, struct fault *fault)
{
    struct fields body;
    httpd_body_fields(call->request, &body, fault);
    return on_demand_put(service, call->tenant, code_of(call), &body, &call->result, fault);
}

static enum smc_err delete_menu(struct service *service, struct rest_call *call,
                                struct fault *fault)
{
    return on_demand_delete(service, call->tenant, code_of(call), fault);
}

const struct rest_route rest_menu_routes[] = {
    MANAGE_ROUTES("GET", "/menus", list_menus),
    MANAGE_ROUTES("GET", "/menus/{code}", get_menu),
    MANAGE_ROUTES("PUT", "/menus/{code}", put_menu),
    MANAGE_ROUTES("DELETE", "/menus/{code}", delete_menu),
    { 0 },
};
