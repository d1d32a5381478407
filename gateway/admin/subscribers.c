#include "gateway/admin/subscribers.h"

#include "gateway/admin/page.h"
#include "gateway/admin/subscriber_contacts.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/locale/language.h"
#include "gateway/numbering/pattern.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/service/subscriber/transfer.h"
#include "gateway/store/contact_lists.h"

static const char *const protocols[] = { "p1", "p2", "ydt-fsk", "ydt-dtmf" };
static const char *const alphabets[] = { "gsm", "ucs2" };

static json_t *unless_zero(int value)
{
    return value ? json_integer(value) : NULL;
}

json_t *subscribers_json(const struct operation *op, const struct subscriber *line)
{
    /* clang-format off */
    return json_pack("{ss ss? sb ss ss sb sb sb sb so* so* so* so* ss so? ss? ss? ss* so* so*}",
                     "number", line->number,
                     "tenant", operation_tenant_name(op, line->tenant_id),
                     "subscribed", line->subscribed,
                     "protocol", line->protocol,
                     "alphabet", alphabets[line->shows_ucs2],
                     "clip", line->clip,
                     "protected", line->protected,
                     "suspended", line->suspended,
                     "refuse_anonymous", line->refuse_anonymous,
                     "always_spoken", line->always_spoken ? json_true() : NULL,
                     "refuses_reports", line->refuses_reports ? json_true() : NULL,
                     "whole_texts", line->whole_texts ? json_true() : NULL,
                     "blocked", blocked_to_json(&line->blocked),
                     "advertising", advertising_choice_names[line->advertising],
                     "transfer", contact_to_json(&line->transfer),
                     "timezone", *line->timezone ? line->timezone : NULL,
                     "language", *line->language ? line->language : NULL,
                     "caller_id_suffix", caller_id_suffix_names[line->tuning.suffix],
                     "tx_gain_db", unless_zero(line->tuning.tx_gain_db),
                     "opening_delay_ms", unless_zero(line->tuning.opening_delay_ms));
    /* clang-format on */
}

static enum smc_err answer_with_lists(struct operation *op, const struct subscriber *line)
{
    json_t *json = subscribers_json(op, line), *lists = json_array();
    struct sql_rows rows = store_list_lists(op->store, line->number);
    for (struct contact_list list; store_next_list(&rows, &list); contact_list_clear(&list))
        json_array_append_new(lists, json_pack("{ss so}", "name", list.name.shown, "contacts",
                                               contact_list_to_json(&list)));
    json_object_set_new(json, "lists", lists);
    return operation_answer(op, json);
}

enum smc_err subscribers_lock(struct operation *op, bool must_exist, struct subscriber *out)
{
    char number[NUMBER_SIZE];
    enum smc_err err =
        pattern_parse_line(&op->service->config->dialplan, op->key, "number", number, op->fault);
    if (!err && !subscriber_lock(op->service, number, out) && must_exist)
        return fault_set(op->fault, SMC_ERR_NOT_FOUND, "number", "there is no record of this line");
    return err;
}

enum smc_err subscribers_show(struct operation *op)
{
    struct subscriber line;
    enum smc_err err = subscribers_lock(op, true, &line);
    return err ? err : answer_with_lists(op, &line);
}

enum smc_err subscribers_list(struct operation *op)
{
    struct page page;
    int tenant_id = operation_read_tenant(op, FIELD_OPTIONAL, 0);
    enum smc_err err = page_open(&page, op, PAGE_BY_NUMBER);
    if (err)
        return err;
    struct sql_rows rows =
        store_list_subscribers(op->store, tenant_id, page.after_number, page.fetch);
    for (struct subscriber line; store_next_subscriber(&rows, &line);)
        page_add_by_number(&page, subscribers_json(op, &line), line.number);
    return page_answer(&page, op, "subscribers");
}

static void read_adjustment(struct fields *fields, const char *name, int min, int max, int *value)
{
    int64_t given = 0;
    if (fields_int(fields, name, min, max, &given) || fields_is_null(fields, name))
        *value = (int)given;
}

static void read_tuning(struct fields *fields, struct line_tuning *tuning)
{
    int suffix = SUFFIX_AS_SET;
    if (fields_choice(fields, "caller_id_suffix", caller_id_suffix_names, SUFFIX_COUNT, &suffix) ||
        fields_is_null(fields, "caller_id_suffix"))
        tuning->suffix = (enum caller_id_suffix)suffix;
    read_adjustment(fields, "tx_gain_db", -TX_GAIN_DB_MAX, TX_GAIN_DB_MAX, &tuning->tx_gain_db);
    read_adjustment(fields, "opening_delay_ms", 1, OPENING_DELAY_MS_MAX, &tuning->opening_delay_ms);
}

void subscribers_read_options(struct operation *op, struct subscriber *line)
{
    struct fields *fields = &op->fields;
    int choice;
    line->tenant_id = operation_read_tenant(op, FIELD_OPTIONAL, line->tenant_id);
    fields_bool(fields, "subscribed", &line->subscribed);
    fields_bool(fields, "clip", &line->clip);
    fields_bool(fields, "protected", &line->protected);
    fields_bool(fields, "suspended", &line->suspended);
    fields_bool(fields, "refuse_anonymous", &line->refuse_anonymous);
    fields_bool(fields, "always_spoken", &line->always_spoken);
    fields_bool(fields, "refuses_reports", &line->refuses_reports);
    fields_bool(fields, "whole_texts", &line->whole_texts);
    if (fields_choice(fields, "protocol", protocols, COUNT_OF(protocols), &choice))
        TEXT_COPY(line->protocol, protocols[choice]);
    if (fields_choice(fields, "alphabet", alphabets, COUNT_OF(alphabets), &choice))
        line->shows_ucs2 = choice;
    if (fields_choice(fields, "advertising", advertising_choice_names, AD_CHOICE_COUNT, &choice))
        line->advertising = (enum advertising_choice)choice;
    if (fields_choice(fields, "language", language_codes, LANGUAGE_COUNT, &choice))
        TEXT_COPY(line->language, language_codes[choice]);
    else if (fields_is_null(fields, "language"))
        line->language[0] = '\0';
    read_tuning(fields, &line->tuning);

    const char *zone = fields_text(fields, "timezone", FIELD_OPTIONAL);
    if (fields_is_null(fields, "timezone"))
        line->timezone[0] = '\0';
    else if (zone && !(TEXT_COPY(line->timezone, zone) && store_knows_zone(op->store, zone)))
        fields_refuse(fields, "timezone", "must be an IANA zone, such as America/Guadeloupe");
}

/* The body may repeat the number, so that a record which was read can be sent back as it is. */
static void check_number(const struct config *config, struct fields *fields, const char *number)
{
    struct number given;
    const char *typed = fields_number(fields, "number", FIELD_OPTIONAL);
    if (typed && (dialplan_parse(&config->dialplan, typed, NULL, &given, NULL) != SMC_OK ||
                  !text_equal(given.text, number)))
        fields_refuse(fields, "number", "differs from the number in the path");
}

static enum smc_err save(struct operation *op, struct subscriber *line)
{
    struct service *service = op->service;
    struct fields *fields = &op->fields;
    check_number(service->config, fields, line->number);
    subscribers_read_options(op, line);
    json_t *transfer = fields_object(fields, "transfer", FIELD_OPTIONAL);
    json_t *lists = fields_array(fields, "lists", FIELD_OPTIONAL);
    subscribers_read_blocked(service->config, fields, &line->blocked);
    if (fields_is_null(fields, "transfer"))
        line->transfer = CONTACT_NONE;
    enum smc_err err = fields_close(fields);
    if (!err && transfer)
        err = subscribers_read_contact(service->config, transfer, "transfer", &line->transfer,
                                       op->fault);
    if (!err)
        err = transfer_check(service, line, op->fault);
    if (!err)
        subscriber_save(service, line);
    if (!err && (lists || fields_is_null(fields, "lists")))
        err = subscribers_replace_lists(service, line->number, lists, op->fault);
    return err ? err : answer_with_lists(op, line);
}

enum smc_err subscribers_replace(struct operation *op)
{
    struct subscriber old;
    enum smc_err err = subscribers_lock(op, false, &old);
    if (err)
        return err;
    struct subscriber line = subscriber_blank(old.number);
    line.subscribed = true;
    /* Whoever asked never to be spoken to has not taken that back by subscribing. */
    line.protected = old.protected && !old.subscribed;
    /* A program written for 0.1.0 cannot know these, so it must not reset them. */
    line.always_spoken = old.always_spoken;
    line.refuses_reports = old.refuses_reports;
    line.whole_texts = old.whole_texts;
    line.blocked = old.blocked;
    line.tuning = old.tuning;
    return save(op, &line);
}

enum smc_err subscribers_amend(struct operation *op)
{
    struct subscriber line;
    enum smc_err err = subscribers_lock(op, false, &line);
    return err ? err : save(op, &line);
}

enum smc_err subscribers_delete(struct operation *op)
{
    struct subscriber line;
    enum smc_err err = subscribers_lock(op, true, &line);
    if (!err)
        subscriber_delete(op->service, line.number);
    return err;
}
