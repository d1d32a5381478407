#include "gateway/admin/tenants.h"

#include <ctype.h>

#include "gateway/admin/routes.h"
#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/config/value.h"
#include "gateway/model/money.h"
#include "gateway/model/permission.h"
#include "gateway/sms/dialplan_address.h"
#include "gateway/store/messages.h"
#include "gateway/store/meters.h"

enum { PATTERNS_MAX = 1000, RATE_MAX = 1000000, COUNT_MAX = 2000000000 };

typedef enum smc_err pattern_reader(const struct config *config, const char *typed,
                                    char out[PATTERN_SIZE], struct fault *fault);

static json_t *hours_json(struct config_hours hours)
{
    int from = hours.from_minute, until = hours.until_minute;
    return from == until
               ? json_null()
               : json_sprintf("%02d:%02d-%02d:%02d", from / 60, from % 60, until / 60, until % 60);
}

static json_t *tenant_json(struct service *service, const struct tenant *tenant)
{
    const struct tenant_limits *limits = &tenant->limits;
    /* clang-format off */
    return json_pack("{ss sb ss? so so so so so so so so sb so ss so so so}",
                     "name", tenant->name,
                     "suspended", tenant->suspended,
                     "default_sender", *tenant->default_sender ? tenant->default_sender : NULL,
                     "numbers", routes_numbers_of(&service->directory, tenant->id),
                     "senders", json_deep_copy(tenant->senders),
                     "destinations", json_deep_copy(tenant->destinations),
                     "rate_limit", json_optional_integer(limits->rate_limit),
                     "burst", json_optional_integer(limits->burst),
                     "monthly_quota", json_optional_integer(limits->monthly_quota),
                     "queue_cap", json_optional_integer(limits->queue_cap),
                     "quota_used", limits->monthly_quota
                         ? json_integer(store_quota_used(service->store, tenant->id)) : json_null(),
                     "prepaid", tenant->prepaid,
                     "low_credit", tenant->low_credit ? money_json(tenant->low_credit) : json_null(),
                     "opt_out", opt_out_scope_names[tenant->opt_out],
                     "help_text", json_optional_text(tenant->help_text),
                     "quiet_hours", hours_json(tenant->quiet_hours),
                     "created_at", json_time(tenant->created_ms));
    /* clang-format on */
}

enum smc_err tenants_list(struct operation *op)
{
    const struct directory *directory = &op->service->directory;
    json_t *list = json_array();
    for (size_t i = 0; i < directory->tenant_count; i++)
        json_array_append_new(list, tenant_json(op->service, &directory->tenants[i]));
    return operation_answer_list(op, "tenants", list);
}

enum smc_err tenants_show(struct operation *op)
{
    return operation_answer(op, tenant_json(op->service, op->tenant));
}

enum smc_err tenants_show_asker(struct operation *op)
{
    op->result =
        json_pack("{sb sI so so?}", "admin", op->who.admin, "key_id", (json_int_t)op->who.key_id,
                  "scopes", json_from_set(op->who.scopes, scope_names, SCOPE_COUNT), "tenant",
                  op->tenant ? tenant_json(op->service, op->tenant) : NULL);
    return SMC_OK;
}

static void read_patterns(const struct config *config, struct fields *fields, const char *name,
                          pattern_reader *parse, json_t *list)
{
    json_t *given = fields_array(fields, name, FIELD_OPTIONAL);
    if (json_array_size(given) > PATTERNS_MAX) {
        fields_refuse(fields, name, "more than %d entries: use ranges", PATTERNS_MAX);
        return;
    }
    if (given)
        json_array_clear(list);
    for (size_t i = 0; i < json_array_size(given); i++) {
        char pattern[PATTERN_SIZE];
        struct fault fault = { .detail = "it must be a string" };
        const char *typed = json_string_value(json_array_get(given, i));
        if (typed && parse(config, typed, pattern, &fault) == SMC_OK)
            json_array_append_new(list, json_string(pattern));
        else
            fields_refuse(fields, name, "entry %zu: %s", i + 1, fault.detail);
    }
}

static void read_limit(struct fields *fields, const char *name, int64_t max, int64_t *limit)
{
    if (!fields_int(fields, name, 1, max, limit) && fields_is_null(fields, name))
        *limit = 0;
}

static void read_default_sender(const struct service *service, struct fields *fields,
                                struct tenant *tenant)
{
    static const char name[] = "default_sender";
    const char *typed = fields_number(fields, name, FIELD_OPTIONAL);
    struct number sender;
    struct fault fault;
    if (fields_is_null(fields, name))
        tenant->default_sender[0] = '\0';
    else if (typed && dialplan_parse_sender(&service->config->dialplan, typed, name, &sender,
                                            &fault) != SMC_OK)
        fields_refuse(fields, name, "%s", fault.detail);
    else if (typed)
        TEXT_COPY(tenant->default_sender, sender.text);
}

/* What a tenant may choose for itself. */
static void read_preferences(struct fields *fields, struct tenant *tenant)
{
    struct fault fault;
    const char *help = fields_text(fields, "help_text", FIELD_OPTIONAL);
    if ((help || fields_is_null(fields, "help_text")) &&
        !TEXT_COPY(tenant->help_text, help ? help : ""))
        fields_refuse(fields, "help_text", "\"help_text\" is longer than %d bytes",
                      HELP_TEXT_SIZE - 1);
    const char *hours = fields_text(fields, "quiet_hours", FIELD_OPTIONAL);
    if (fields_is_null(fields, "quiet_hours"))
        tenant->quiet_hours = (struct config_hours){ 0 };
    else if (hours && (config_parse_hours(hours, &tenant->quiet_hours, &fault) ||
                       !isdigit((unsigned char)*hours)))
        fields_refuse(fields, "quiet_hours",
                      "\"quiet_hours\" must be two different times, such as 21:00-08:00");
    if (!money_read(fields, "low_credit", FIELD_OPTIONAL, 1, MONEY_MAX, &tenant->low_credit) &&
        fields_is_null(fields, "low_credit"))
        tenant->low_credit = 0;
}

static void read_terms(const struct service *service, struct fields *fields, struct tenant *tenant)
{
    struct tenant_limits *limits = &tenant->limits;
    int scope;
    read_default_sender(service, fields, tenant);
    fields_bool(fields, "suspended", &tenant->suspended);
    read_patterns(service->config, fields, "senders", permission_parse_sender, tenant->senders);
    read_patterns(service->config, fields, "destinations", permission_parse_destination,
                  tenant->destinations);
    read_limit(fields, "rate_limit", RATE_MAX, &limits->rate_limit);
    read_limit(fields, "burst", RATE_MAX, &limits->burst);
    read_limit(fields, "monthly_quota", COUNT_MAX, &limits->monthly_quota);
    read_limit(fields, "queue_cap", COUNT_MAX, &limits->queue_cap);
    fields_bool(fields, "prepaid", &tenant->prepaid);
    if (fields_choice(fields, "opt_out", opt_out_scope_names, OPT_OUT_SCOPE_COUNT, &scope))
        tenant->opt_out = (enum opt_out_scope)scope;
}

/* Clears the tenant afterwards. */
static enum smc_err save(struct operation *op, struct tenant *tenant)
{
    const struct tenant_limits before = tenant->limits;
    const struct config_hours quiet_before = tenant->quiet_hours;
    if (op->who.admin)
        read_terms(op->service, &op->fields, tenant);
    read_preferences(&op->fields, tenant);
    enum smc_err err = fields_close(&op->fields);
    if (!err && json_object_get(op->fields.object, "default_sender") &&
        permission_check_default_sender(&op->service->directory, tenant, "default_sender",
                                        op->fault))
        err = op->fault->code = SMC_ERR_INVALID;
    if (!err) {
        if (memcmp(&before, &tenant->limits, sizeof before) != 0)
            store_reset_meter(op->store, tenant->id);
        if (memcmp(&quiet_before, &tenant->quiet_hours, sizeof quiet_before) != 0)
            store_replan_tenant(op->store, tenant->id);
        store_save_tenant(op->store, tenant);
        op->result = tenant_json(op->service, tenant);
    }
    tenant_clear(tenant);
    return err;
}

/* It has to serve as one segment of a path. */
static bool is_usable_name(const char *name)
{
    size_t len = strlen(name);
    for (const char *at = name; *at; at++)
        if ((unsigned char)*at < ' ' || *at == '\x7f' || *at == '/')
            return false;
    return len > 0 && len < NAME_SIZE && name[0] != '.' && name[0] != ' ' && name[len - 1] != ' ';
}

enum smc_err tenants_create(struct operation *op)
{
    struct tenant tenant = { 0 };
    const char *name = fields_text(&op->fields, "name", FIELD_REQUIRED);
    if (name && !is_usable_name(name))
        fields_refuse(&op->fields, "name",
                      "a name has 1 to %d bytes, with no / or control character, no leading dot, "
                      "and no space at either end",
                      NAME_SIZE - 1);
    else if (name && !store_add_tenant(op->store, name, &tenant))
        return fault_set(op->fault, SMC_ERR_CONFLICT, "name",
                         "there is already a tenant of that name");
    op->created = true;
    return save(op, &tenant);
}

enum smc_err tenants_amend(struct operation *op)
{
    struct tenant tenant;
    if (!store_lock_tenant(op->store, op->tenant->id, &tenant))
        return operation_no_such(op, "name", "tenant");
    return save(op, &tenant);
}

enum smc_err tenants_delete(struct operation *op)
{
    if (op->tenant->id == TENANT_OPERATOR)
        return fault_set(op->fault, SMC_ERR_CONFLICT, "name", "this tenant is built in");
    if (!store_delete_tenant(op->store, op->tenant->id))
        return fault_set(op->fault, SMC_ERR_CONFLICT, "name",
                         "it has messages, usage, credit, live keys, numbers, subscribers or SMPP "
                         "accounts; suspend it instead");
    return SMC_OK;
}
