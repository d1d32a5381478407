/* smpp_routes.c - SMPP accounts, links and live binds, for the admin. */
#include "gateway/admin/smpp_peers.h"
#include "gateway/base/text.h"
#include "northbound/http/rest.h"

#define ACCOUNTS "/admin/v1/smpp/accounts"
#define LINKS "/admin/v1/smpp/links"

static bool is_for_links(const struct rest_call *call)
{
    return text_starts_with(call->route->pattern, LINKS);
}

static enum smc_err list_peers(struct service *service, struct rest_call *call, struct fault *fault)
{
    (void)fault;
    call->result = smpp_peers_list(service, is_for_links(call));
    return SMC_OK;
}

static enum smc_err get_peer(struct service *service, struct rest_call *call, struct fault *fault)
{
    return smpp_peers_show(service, httpd_param(call->request, "name"), is_for_links(call),
                           &call->result, fault);
}

static enum smc_err change_peer(struct service *service, struct rest_call *call,
                                struct fault *fault)
{
    struct fields fields;
    struct smpp_change change = { .name = httpd_param(call->request, "name"),
                                  .is_link = is_for_links(call),
                                  .merges = text_equal(call->route->method, "PATCH"),
                                  .fields = &fields };
    httpd_body_fields(call->request, &fields, fault);
    enum smc_err err = smpp_peers_change(service, &change, &call->result, fault);
    call->status = change.created ? 201 : 200;
    return err;
}

static enum smc_err delete_peer(struct service *service, struct rest_call *call,
                                struct fault *fault)
{
    return smpp_peers_delete(service, httpd_param(call->request, "name"), is_for_links(call),
                             fault);
}

static enum smc_err list_binds(struct service *service, struct rest_call *call, struct fault *fault)
{
    (void)fault;
    call->result = smpp_peers_binds(service);
    return SMC_OK;
}

const struct rest_route rest_smpp_routes[] = {
    { "GET", ACCOUNTS, REST_ADMIN, .work = list_peers },
    { "GET", ACCOUNTS "/{name}", REST_ADMIN, .work = get_peer },
    { "PUT", ACCOUNTS "/{name}", REST_ADMIN, .work = change_peer },
    { "PATCH", ACCOUNTS "/{name}", REST_ADMIN, .work = change_peer },
    { "DELETE", ACCOUNTS "/{name}", REST_ADMIN, .work = delete_peer },
    { "GET", LINKS, REST_ADMIN, .work = list_peers },
    { "GET", LINKS "/{name}", REST_ADMIN, .work = get_peer },
    { "PUT", LINKS "/{name}", REST_ADMIN, .work = change_peer },
    { "PATCH", LINKS "/{name}", REST_ADMIN, .work = change_peer },
    { "DELETE", LINKS "/{name}", REST_ADMIN, .work = delete_peer },
    { "GET", "/admin/v1/smpp/binds", REST_ADMIN, .work = list_binds },
    { 0 },
};
