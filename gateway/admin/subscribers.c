#include "gateway/admin/subscribers.h"

#include <stdlib.h>

#include "gateway/admin/query.h"
#include "gateway/admin/subscriber_contacts.h"
#include "gateway/admin/tenants.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/numbering/pattern.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/service/subscriber/transfer.h"
#include "gateway/store/contact_lists.h"

static const char *const protocols[] = { "p1", "p2", "ydt-fsk", "ydt-dtmf" };
static const char *const alphabets[] = { "gsm", "ucs2" };
static const char *const languages[] = { "fr", "en", "zh" };

static json_t *subscriber_json(const struct service *service, const struct subscriber *line)
{
    const struct tenant *tenant = directory_tenant(&service->directory, line->tenant_id);
    /* clang-format off */
    return json_pack("{ss ss? sb ss ss sb sb sb sb ss so? ss? ss?}",
                     "number", line->number,
                     "tenant", tenant ? tenant->name : NULL,
                     "subscribed", line->subscribed,
                     "protocol", line->protocol,
                     "alphabet", alphabets[line->shows_ucs2],
                     "clip", line->clip,
                     "protected", line->protected,
                     "suspended", line->suspended,
                     "refuse_anonymous", line->refuse_anonymous,
                     "advertising", advertising_choice_names[line->advertising],
                     "transfer", contact_to_json(&line->transfer),
                     "timezone", *line->timezone ? line->timezone : NULL,
                     "language", *line->language ? line->language : NULL);
    /* clang-format on */
}

static json_t *with_lists(struct service *service, const struct subscriber *line)
{
    json_t *json = subscriber_json(service, line);
    json_object_set_new(json, "lists", store_show_lists(service->store, line->number));
    return json;
}

static enum smc_err lock_line(struct service *service, const char *typed, bool must_exist,
                              struct subscriber *out, struct fault *fault)
{
    char number[NUMBER_SIZE];
    enum smc_err err =
        pattern_parse_line(&service->config->dialplan, typed, "number", number, fault);
    if (err)
        return err;
    if (!subscriber_lock(service, number, out) && must_exist)
        return fault_set(fault, SMC_ERR_NOT_FOUND, "number", "there is no record of this line");
    return SMC_OK;
}

enum smc_err subscribers_show(struct service *service, const char *number, json_t **out,
                              struct fault *fault)
{
    struct subscriber line;
    enum smc_err err = lock_line(service, number, true, &line, fault);
    if (!err)
        *out = with_lists(service, &line);
    return err;
}

static void read_tenant(const struct service *service, struct fields *fields, int *tenant_id)
{
    const struct tenant *tenant = tenants_field(service, fields, FIELD_OPTIONAL);
    if (tenant)
        *tenant_id = tenant->id;
}

enum smc_err subscribers_list(struct service *service, struct fields *query, json_t **out)
{
    int tenant_id = 0;
    int64_t limit = QUERY_LIMIT_DEFAULT;
    read_tenant(service, query, &tenant_id);
    fields_int(query, "limit", 1, QUERY_LIMIT_MAX, &limit);
    const char *cursor = fields_number(query, "cursor", FIELD_OPTIONAL);
    enum smc_err err = fields_close(query);
    if (err)
        return err;

    size_t page_size = (size_t)limit; /* one more shows whether another page follows */
    struct subscriber *lines = memory_zeroed(page_size + 1, sizeof *lines);
    size_t count = store_list_subscribers(service->store, tenant_id, cursor, lines, page_size + 1);
    json_t *page = json_array();
    for (size_t i = 0; i < count && i < page_size; i++)
        json_array_append_new(page, subscriber_json(service, &lines[i]));
    *out = json_pack("{soss?}", "subscribers", page, "next",
                     count > page_size ? lines[page_size - 1].number : NULL);
    free(lines);
    return SMC_OK;
}

static void read_options(struct fields *fields, struct subscriber *line)
{
    int choice;
    fields_bool(fields, "subscribed", &line->subscribed);
    fields_bool(fields, "clip", &line->clip);
    fields_bool(fields, "protected", &line->protected);
    fields_bool(fields, "suspended", &line->suspended);
    fields_bool(fields, "refuse_anonymous", &line->refuse_anonymous);
    if (fields_choice(fields, "protocol", protocols, COUNT_OF(protocols), &choice))
        TEXT_COPY(line->protocol, protocols[choice]);
    if (fields_choice(fields, "alphabet", alphabets, COUNT_OF(alphabets), &choice))
        line->shows_ucs2 = choice;
    if (fields_choice(fields, "advertising", advertising_choice_names, AD_CHOICE_COUNT, &choice))
        line->advertising = (enum advertising_choice)choice;
    if (fields_choice(fields, "language", languages, COUNT_OF(languages), &choice))
        TEXT_COPY(line->language, languages[choice]);
    else if (fields_is_null(fields, "language"))
        line->language[0] = '\0';
}

static void read_timezone(struct service *service, struct fields *fields, struct subscriber *line)
{
    const char *zone = fields_text(fields, "timezone", FIELD_OPTIONAL);
    if (fields_is_null(fields, "timezone"))
        line->timezone[0] = '\0';
    else if (zone && !(TEXT_COPY(line->timezone, zone) && store_knows_zone(service->store, zone)))
        fields_refuse(fields, "timezone", "must be an IANA zone, such as America/Guadeloupe");
}

/* It is allowed so that what was read can be written back. */
static void check_number(const struct config *config, struct fields *fields, const char *number)
{
    struct number given;
    const char *typed = fields_number(fields, "number", FIELD_OPTIONAL);
    if (typed && (dialplan_parse(&config->dialplan, typed, NULL, &given, NULL) != SMC_OK ||
                  !text_equal(given.text, number)))
        fields_refuse(fields, "number", "differs from the number in the path");
}

enum smc_err subscribers_write(struct service *service, const char *number,
                               enum subscribers_mode mode, struct fields *fields, json_t **out,
                               struct fault *fault)
{
    struct subscriber line;
    enum smc_err err = lock_line(service, number, false, &line, fault);
    if (err)
        return err;
    if (mode == SUBSCRIBERS_REPLACE) {
        line = subscriber_blank(line.number);
        line.subscribed = true;
    }
    check_number(service->config, fields, line.number);
    read_tenant(service, fields, &line.tenant_id);
    read_options(fields, &line);
    read_timezone(service, fields, &line);
    json_t *transfer = fields_object(fields, "transfer", FIELD_OPTIONAL);
    json_t *lists = fields_array(fields, "lists", FIELD_OPTIONAL);
    if (fields_is_null(fields, "transfer"))
        line.transfer = CONTACT_NONE;
    err = fields_close(fields);
    if (!err && transfer)
        err =
            subscribers_read_contact(service->config, transfer, "transfer", &line.transfer, fault);
    if (!err)
        err = transfer_check(service, &line, fault);
    if (!err)
        subscriber_save(service, &line);
    if (!err && (lists || fields_is_null(fields, "lists")))
        err = subscribers_replace_lists(service, line.number, lists, fault);
    if (!err)
        *out = with_lists(service, &line);
    return err;
}

/* Without the line's lock, of which one transaction cannot hold many thousands. */
enum smc_err subscribers_import(struct service *service, const char *number, struct fields *fields)
{
    struct subscriber line;
    store_find_subscriber(service->store, number, &line);
    line.subscribed = true;
    fields_number(fields, "number", FIELD_OPTIONAL);
    read_tenant(service, fields, &line.tenant_id);
    read_options(fields, &line);
    read_timezone(service, fields, &line);
    enum smc_err err = fields_close(fields);
    if (!err)
        subscriber_save(service, &line);
    return err;
}

enum smc_err subscribers_delete(struct service *service, const char *number, struct fault *fault)
{
    struct subscriber line;
    enum smc_err err = lock_line(service, number, true, &line, fault);
    if (!err)
        subscriber_delete(service, line.number);
    return err;
}
