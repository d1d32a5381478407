/* subscriber_routes.c - the operator's routes for subscribers. */
#include "gateway/admin/subscribers.h"
#include "northbound/http/rest.h"

static enum smc_err list_lines(struct service *service, struct rest_call *call, struct fault *fault)
{
    struct fields query;
    httpd_query_fields(call->request, &query, fault);
    return subscribers_list(service, &query, &call->result);
}

static enum smc_err get_line(struct service *service, struct rest_call *call, struct fault *fault)
{
    return subscribers_show(service, httpd_param(call->request, "number"), &call->result, fault);
}

static enum smc_err write_line(struct service *service, struct rest_call *call,
                               enum subscribers_mode mode, struct fault *fault)
{
    struct fields body;
    httpd_body_fields(call->request, &body, fault);
    return subscribers_write(service, httpd_param(call->request, "number"), mode, &body,
                             &call->result, fault);
}

static enum smc_err put_line(struct service *service, struct rest_call *call, struct fault *fault)
{
    return write_line(service, call, SUBSCRIBERS_REPLACE, fault);
}

static enum smc_err patch_line(struct service *service, struct rest_call *call, struct fault *fault)
{
    return write_line(service, call, SUBSCRIBERS_AMEND, fault);
}

static enum smc_err delete_line(struct service *service, struct rest_call *call,
                                struct fault *fault)
{
    return subscribers_delete(service, httpd_param(call->request, "number"), fault);
}

#define LINE "/admin/v1/subscribers/{number}"

const struct rest_route rest_subscriber_routes[] = {
    { "GET", "/admin/v1/subscribers", REST_ADMIN, .work = list_lines },
    { "GET", LINE, REST_ADMIN, .work = get_line },
    { "PUT", LINE, REST_ADMIN, .work = put_line, .body_max = HTTPD_BODY_LARGE },
    { "PATCH", LINE, REST_ADMIN, .work = patch_line, .body_max = HTTPD_BODY_LARGE },
    { "DELETE", LINE, REST_ADMIN, .work = delete_line },
    { 0 },
};
