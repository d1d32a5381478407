#include "gateway/cli/setup/provision.h"

#include "gateway/admin/keys.h"
#include "gateway/admin/perform.h"
#include "gateway/admin/providers.h"
#include "gateway/admin/routes.h"
#include "gateway/admin/sip_logins.h"
#include "gateway/admin/subscribers.h"
#include "gateway/admin/tenants.h"
#include "gateway/base/text.h"
#include "gateway/cli/credentials.h"
#include "gateway/numbering/mobile_ranges.h"

#define TENANT_NUMBER "3600"
#define LINE_PATH "/admin/v1/subscribers/{number}"
#define ROUTE_PATH "/admin/v1/routes/{pattern}"

/* Failure is sticky, as in the store: after a fault, the later requests do nothing. */
struct provisioning {
    struct service *service;
    const struct config *config;
    struct fault *fault;
    enum smc_err err;
};

struct request {
    const char *method, *pattern, *key;
    operation_fn *work;
    json_t *fields;  /* taken */
    bool is_textual; /* as on a command line */
    json_t *result;
};

static enum smc_err perform(struct service *service, void *arg, struct fault *fault)
{
    struct request *request = arg;
    bool is_tenants = text_starts_with(request->pattern, TENANT_PATH);
    struct operation op = { .who = { .admin = true, .scopes = SCOPE_ALL },
                            .method = request->method,
                            .pattern = request->pattern,
                            .address = "smcgw setup",
                            .tenant_name = is_tenants ? SETUP_TENANT_NAME : NULL,
                            .key = request->key,
                            .audited = !text_equal(request->method, "GET") };
    fields_open(&op.fields, request->fields, request->is_textual, fault);
    enum smc_err err = perform_operation(service, &op, request->work, fault);
    json_decref(request->result);
    request->result = json_incref(op.result);
    operation_drop_results(&op);
    return err;
}

/* NULL after a fault, and for a GET of what is not there. */
static json_t *ask(struct provisioning *p, struct request request)
{
    enum smc_err err =
        p->err ? p->err : service_transact(p->service, p->config, perform, &request, p->fault);
    json_decref(request.fields);
    if (!err)
        return request.result;
    json_decref(request.result);
    if (err != SMC_ERR_NOT_FOUND || !text_equal(request.method, "GET"))
        p->err = err;
    return NULL;
}

static void change(struct provisioning *p, struct request request)
{
    json_decref(ask(p, request));
}

static bool exists(struct provisioning *p, const char *pattern, const char *key, operation_fn *show)
{
    json_t *record = ask(p, (struct request){ "GET", pattern, key, .work = show });
    json_decref(record);
    return record != NULL;
}

static bool is_a_phone(const struct answers *answers, const char *number)
{
    for (size_t i = 0; i < answers->phone_count; i++)
        if (text_equal(answers->phones[i], number))
            return true;
    return false;
}

/* Its number is where telephones write to an application. */
static void add_tenant(struct provisioning *p, const struct answers *answers)
{
    if (exists(p, TENANT_PATH, SETUP_TENANT_NAME, tenants_show))
        return;
    change(p, (struct request){ "POST", "/admin/v1/tenants", .work = tenants_create,
                                .fields = json_pack("{ss}", "name", SETUP_TENANT_NAME) });
    if (is_a_phone(answers, TENANT_NUMBER) || exists(p, ROUTE_PATH, TENANT_NUMBER, routes_show) ||
        exists(p, LINE_PATH, TENANT_NUMBER, subscribers_show))
        return;
    change(p,
           (struct request){ "PUT", "/admin/v1/numbers/{number}", TENANT_NUMBER, routes_give_number,
                             .fields = json_pack("{ss}", "tenant", SETUP_TENANT_NAME) });
    change(p, (struct request){ "PATCH", TENANT_PATH, SETUP_TENANT_NAME, tenants_amend,
                                .fields = json_pack("{ss}", "default_sender", TENANT_NUMBER) });
}

static json_t *give_key(struct provisioning *p)
{
    static const char path[] = TENANT_PATH "/keys";
    json_t *tenant =
        ask(p, (struct request){ "GET", TENANT_PATH, SETUP_TENANT_NAME, .work = tenants_show });
    json_t *keys = ask(p, (struct request){ "GET", path, SETUP_TENANT_NAME, .work = keys_list });
    json_t *key = json_array_size(json_object_get(keys, "keys"))
                      ? NULL
                      : ask(p, (struct request){ "POST", path, SETUP_TENANT_NAME, keys_create,
                                                 .fields = json_pack("{ss}", "label", "setup") });
    json_t *done = p->err ? NULL
                          : json_pack("{ss sO? sO?}", "name", SETUP_TENANT_NAME, "number",
                                      json_array_get(json_object_get(tenant, "numbers"), 0),
                                      "api_key", json_object_get(key, "api_key"));
    json_decref(key);
    json_decref(keys);
    json_decref(tenant);
    return done;
}

static json_t *add_phone(struct provisioning *p, const char *number)
{
    static const char login_path[] = LINE_PATH "/sip-credentials";
    const struct config *config = p->config;
    const char *protocol =
        text_equal(config->centre.protocol, "ydt") ? "ydt-fsk" : config->centre.protocol;
    json_t *fields = json_pack("{sb}", "subscribed", true), *login = NULL;
    if (!exists(p, LINE_PATH, number, subscribers_show))
        json_object_update_new(
            fields, json_pack("{ss ss}", "tenant", config->centre.tenant, "protocol", protocol));
    change(p, (struct request){ "PATCH", LINE_PATH, number, subscribers_amend, .fields = fields });

    if (*config->registrar.listen.host) {
        login = ask(p, (struct request){ "GET", login_path, number, .work = sip_logins_show });
        if (!login)
            login =
                ask(p, (struct request){ "POST", login_path, number, .work = sip_logins_create });
    }
    char dialled[NUMBER_SIZE];
    json_t *done = p->err ? NULL
                          : json_pack("{ss ss sO? sO?}", "number", number, "dialled",
                                      dialplan_format(&config->dialplan, number, BOX_NONE, dialled),
                                      "user", json_object_get(login, "user"), "password",
                                      json_object_get(login, "password"));
    json_decref(login);
    return done;
}

static void save_provider(struct provisioning *p, const struct answers *answers)
{
    static const char path[] = "/admin/v1/providers/{name}";
    bool is_new = !exists(p, path, SETUP_PROVIDER_NAME, providers_show);
    json_t *fields = json_copy(answers->provider);
    change(p, (struct request){ is_new ? "PUT" : "PATCH", path, SETUP_PROVIDER_NAME,
                                is_new ? providers_replace : providers_amend, fields,
                                .is_textual = true });
}

static json_t *ways_to_mobiles(struct provisioning *p, const struct answers *answers)
{
    json_t *via = json_array();
    if (answers->has_modem)
        json_array_append_new(
            via, json_pack("{ss ss}", "kind", "modem", "target", p->config->modem.items[0].name));
    if (answers->provider) {
        save_provider(p, answers);
        json_array_append_new(
            via, json_pack("{ss ss}", "kind", "provider", "target", SETUP_PROVIDER_NAME));
    }
    return via;
}

static json_t *route_mobiles(struct provisioning *p, const struct answers *answers)
{
    const struct mobile_ranges ranges = mobile_ranges_of(&p->config->dialplan);
    json_t *via = ways_to_mobiles(p, answers), *routes = json_array();
    for (size_t i = 0; i < ranges.count; i++) {
        const char *pattern = ranges.patterns[i];
        json_t *route = ask(p, (struct request){ "GET", ROUTE_PATH, pattern, .work = routes_show });
        if (!route && json_array_size(via))
            route = ask(p, (struct request){ "PUT", ROUTE_PATH, pattern, routes_put,
                                             .fields = json_pack("{sO}", "via", via) });
        if (route)
            json_array_append_new(routes, route);
    }
    json_decref(via);
    return routes;
}

enum smc_err provision(const struct config *config, const struct answers *answers, json_t *done,
                       struct fault *fault)
{
    /* As `smcgw up` prepares it, so that the first secrets are stored sealed too. */
    struct provisioning p = { service_new(), config, fault, credentials_install(config, fault) };
    json_t *phones = json_array();
    add_tenant(&p, answers); /* First, since the settings may already name it. */
    json_object_set_new(done, "routes", route_mobiles(&p, answers));
    for (size_t i = 0; i < answers->phone_count && !p.err; i++)
        json_array_append_new(phones, add_phone(&p, answers->phones[i]));
    json_object_set_new(done, "phones", phones);
    json_object_set_new(done, "tenant", give_key(&p));
    service_free(p.service);
    return p.err;
}
