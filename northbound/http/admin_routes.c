/* admin_routes.c - the routes of administration. Their work is in gateway/admin/. */
#include "gateway/admin/audit.h"
#include "gateway/admin/credit.h"
#include "gateway/admin/keys.h"
#include "gateway/admin/menus.h"
#include "gateway/admin/opt_outs.h"
#include "gateway/admin/peers.h"
#include "gateway/admin/prices.h"
#include "gateway/admin/protection.h"
#include "gateway/admin/providers.h"
#include "gateway/admin/queue.h"
#include "gateway/admin/retention.h"
#include "gateway/admin/route_test.h"
#include "gateway/admin/routes.h"
#include "gateway/admin/sip_logins.h"
#include "gateway/admin/smpp_peers.h"
#include "gateway/admin/statement.h"
#include "gateway/admin/status.h"
#include "gateway/admin/subscriber_import.h"
#include "gateway/admin/subscribers.h"
#include "gateway/admin/tenants.h"
#include "gateway/admin/twilio_credentials.h"
#include "gateway/admin/usage.h"
#include "gateway/admin/webhooks.h"
#include "northbound/http/call.h"

#define SUBSCRIBER "/admin/v1/subscribers/{number}"
#define ROUTE "/admin/v1/routes/{pattern}"
#define OWN_ROUTE TENANT_PATH "/routes/{pattern}"
#define NUMBER "/admin/v1/numbers/{number}"
#define PROTECTED "/admin/v1/protected-numbers/{number}"
#define PROVIDER "/admin/v1/providers/{name}"
#define ACCOUNT SMPP_ACCOUNTS_PATH "/{name}"
#define LINK SMPP_LINKS_PATH "/{name}"

static enum smc_err import(struct operation *op, struct csv_options options,
                           enum smc_err (*take)(struct operation *op, struct csv_reader *table))
{
    struct csv_reader *table = NULL;
    enum smc_err err = httpd_body_csv(rest_call_of(op)->request, options, &table, op->fault);
    if (!err)
        err = take(op, table);
    csv_close(table);
    return err;
}

static enum smc_err import_subscribers(struct operation *op)
{
    return import(op, subscriber_import_options(op->service->config), subscriber_import);
}

static enum smc_err import_opt_outs(struct operation *op)
{
    return import(op, opt_outs_import_options(op->service->config), opt_outs_import);
}

static enum smc_err put_prices(struct operation *op)
{
    return httpd_body_is_csv(rest_call_of(op)->request)
               ? import(op, prices_import_options(), prices_import)
               : prices_replace(op);
}

const struct rest_route rest_admin_routes[] = {
    { "GET", "/admin/v1/status", REST_ADMIN, .work = status_show },
    { "GET", "/v1/traffic", REST_EITHER, SCOPE_READ, .work = status_show_traffic },
    { "GET", "/admin/v1/audit", REST_ADMIN, .work = audit_list },

    { "GET", "/v1/usage", REST_TENANT, SCOPE_MANAGE, .work = usage_list },
    { "GET", "/admin/v1/usage", REST_ADMIN, .work = usage_list },

    { "GET", "/v1/me", REST_EITHER, .work = tenants_show_asker },
    { "PATCH", "/v1/me", REST_TENANT, SCOPE_MANAGE, .work = tenants_amend },
    { "GET", "/admin/v1/tenants", REST_ADMIN, .work = tenants_list },
    { "POST", "/admin/v1/tenants", REST_ADMIN, .work = tenants_create },
    { "GET", TENANT_PATH, REST_ADMIN, .work = tenants_show },
    { "PATCH", TENANT_PATH, REST_ADMIN, .work = tenants_amend },
    { "DELETE", TENANT_PATH, REST_ADMIN, .work = tenants_delete },
    { "GET", "/admin/v1/keys", REST_ADMIN, .work = keys_list },
    { "POST", "/admin/v1/keys", REST_ADMIN, .work = keys_create },
    { "DELETE", "/admin/v1/keys/{id}", REST_ADMIN, .work = keys_revoke },
    MANAGE_ROUTES("GET", "/keys", .work = keys_list),
    MANAGE_ROUTES("POST", "/keys", .work = keys_create),
    MANAGE_ROUTES("DELETE", "/keys/{id}", .work = keys_revoke),
    MANAGE_ROUTES("POST", "/twilio-credentials", .work = twilio_credentials_make),

    MANAGE_ROUTES("GET", "/prices", .work = prices_show),
    { "PUT", TENANT_PATH "/prices", REST_ADMIN, .work = put_prices, .body_max = HTTPD_BODY_LARGE },
    { "POST", TENANT_PATH "/credit", REST_ADMIN, .work = credit_add },
    { "GET", "/v1/balance", REST_TENANT, .work = credit_show_balance },
    { "GET", TENANT_PATH "/balance", REST_ADMIN, .work = credit_show_balance },
    MANAGE_ROUTES("GET", "/ledger", .work = credit_list_entries),
    MANAGE_ROUTES("GET", "/statements/{month}", .work = statement_show),

    MANAGE_ROUTES("GET", "/opt-outs", .work = opt_outs_list),
    MANAGE_ROUTES("POST", "/opt-outs", .work = import_opt_outs, .body_max = HTTPD_BODY_LARGE),
    MANAGE_ROUTES("GET", "/opt-outs/{number}", .work = opt_outs_show),
    MANAGE_ROUTES("PUT", "/opt-outs/{number}", .work = opt_outs_add),
    MANAGE_ROUTES("DELETE", "/opt-outs/{number}", .work = opt_outs_remove),

    { "GET", "/admin/v1/subscribers", REST_ADMIN, .work = subscribers_list },
    { "POST", "/admin/v1/subscribers", REST_ADMIN, .work = import_subscribers,
      .body_max = HTTPD_BODY_LARGE },
    { "GET", SUBSCRIBER, REST_ADMIN, .work = subscribers_show },
    { "PUT", SUBSCRIBER, REST_ADMIN, .work = subscribers_replace, .body_max = HTTPD_BODY_LARGE },
    { "PATCH", SUBSCRIBER, REST_ADMIN, .work = subscribers_amend, .body_max = HTTPD_BODY_LARGE },
    { "DELETE", SUBSCRIBER, REST_ADMIN, .work = subscribers_delete },
    { "POST", SUBSCRIBER "/sip-credentials", REST_ADMIN, .work = sip_logins_create },
    { "GET", SUBSCRIBER "/sip-credentials", REST_ADMIN, .work = sip_logins_show },
    { "DELETE", SUBSCRIBER "/sip-credentials", REST_ADMIN, .work = sip_logins_delete },
    { "GET", "/admin/v1/registrations", REST_ADMIN, .work = sip_logins_list },
    { "POST", "/admin/v1/erasures", REST_ADMIN, .work = retention_erase_number },
    { "GET", "/admin/v1/protected-numbers", REST_ADMIN, .work = protection_list },
    { "GET", PROTECTED, REST_ADMIN, .work = protection_show },
    { "PUT", PROTECTED, REST_ADMIN, .work = protection_add },
    { "DELETE", PROTECTED, REST_ADMIN, .work = protection_remove },

    { "GET", "/admin/v1/routes", REST_ADMIN, .work = routes_list },
    { "GET", ROUTE, REST_ADMIN, .work = routes_show },
    { "PUT", ROUTE, REST_ADMIN, .work = routes_put },
    { "PATCH", ROUTE, REST_ADMIN, .work = routes_amend },
    { "DELETE", ROUTE, REST_ADMIN, .work = routes_delete },
    { "GET", TENANT_PATH "/routes", REST_ADMIN, .work = routes_list },
    { "GET", OWN_ROUTE, REST_ADMIN, .work = routes_show },
    { "PUT", OWN_ROUTE, REST_ADMIN, .work = routes_put },
    { "PATCH", OWN_ROUTE, REST_ADMIN, .work = routes_amend },
    { "DELETE", OWN_ROUTE, REST_ADMIN, .work = routes_delete },
    { "GET", "/admin/v1/route-tests/{number}", REST_ADMIN, .work = route_test },
    { "GET", "/admin/v1/peers", REST_ADMIN, .work = peers_list },
    { "GET", "/admin/v1/queue", REST_ADMIN, .work = queue_count },
    { "GET", "/admin/v1/queued-messages", REST_ADMIN, .work = queue_list },
    { "POST", "/admin/v1/queue/{action}", REST_ADMIN, .work = queue_steer },
    { "GET", "/admin/v1/numbers", REST_ADMIN, .work = routes_list_numbers },
    { "GET", NUMBER, REST_ADMIN, .work = routes_show_number },
    { "PUT", NUMBER, REST_ADMIN, .work = routes_give_number },
    { "DELETE", NUMBER, REST_ADMIN, .work = routes_take_number },

    { "GET", "/admin/v1/providers", REST_ADMIN, .work = providers_list },
    { "GET", PROVIDER, REST_ADMIN, .work = providers_show },
    { "PUT", PROVIDER, REST_ADMIN, .work = providers_replace },
    { "PATCH", PROVIDER, REST_ADMIN, .work = providers_amend },
    { "DELETE", PROVIDER, REST_ADMIN, .work = providers_delete },
    { "GET", PROVIDER "/callback", REST_ADMIN, .work = providers_show_callback,
      .shows_secret = true },
    { "POST", PROVIDER "/callback", REST_ADMIN, .work = providers_renew_callback },

    { "GET", SMPP_ACCOUNTS_PATH, REST_ADMIN, .work = smpp_peers_list },
    { "GET", ACCOUNT, REST_ADMIN, .work = smpp_peers_show },
    { "PUT", ACCOUNT, REST_ADMIN, .work = smpp_peers_replace },
    { "PATCH", ACCOUNT, REST_ADMIN, .work = smpp_peers_amend },
    { "DELETE", ACCOUNT, REST_ADMIN, .work = smpp_peers_delete },
    { "GET", SMPP_LINKS_PATH, REST_ADMIN, .work = smpp_peers_list },
    { "GET", LINK, REST_ADMIN, .work = smpp_peers_show },
    { "PUT", LINK, REST_ADMIN, .work = smpp_peers_replace },
    { "PATCH", LINK, REST_ADMIN, .work = smpp_peers_amend },
    { "DELETE", LINK, REST_ADMIN, .work = smpp_peers_delete },
    { "GET", "/admin/v1/smpp/binds", REST_ADMIN, .work = smpp_peers_list_binds },

    MANAGE_ROUTES("GET", "/webhooks", .work = webhooks_list),
    MANAGE_ROUTES("POST", "/webhooks", .work = webhooks_create),
    MANAGE_ROUTES("GET", "/webhooks/{id}", .work = webhooks_show),
    MANAGE_ROUTES("PATCH", "/webhooks/{id}", .work = webhooks_amend),
    MANAGE_ROUTES("DELETE", "/webhooks/{id}", .work = webhooks_delete),
    MANAGE_ROUTES("GET", "/webhook-secret", .work = webhooks_show_secret, .shows_secret = true),
    MANAGE_ROUTES("POST", "/webhook-secret", .work = webhooks_rotate_secret),
    MANAGE_ROUTES("GET", "/webhook-deliveries", .work = webhooks_list_deliveries),
    MANAGE_ROUTES("GET", "/webhook-deliveries/{id}", .work = webhooks_show_delivery),
    MANAGE_ROUTES("POST", "/webhook-deliveries/{id}/replay", .work = webhooks_replay_delivery,
                  .status = 202),

    MANAGE_ROUTES("GET", "/menus", .work = menus_list),
    MANAGE_ROUTES("GET", "/menus/{code}", .work = menus_show),
    MANAGE_ROUTES("PUT", "/menus/{code}", .work = menus_put),
    MANAGE_ROUTES("DELETE", "/menus/{code}", .work = menus_delete),
    { 0 },
};
