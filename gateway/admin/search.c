#include "gateway/admin/search.h"

#include "gateway/base/clock.h"
#include "gateway/base/text.h"
#include "gateway/model/contact.h"
#include "gateway/sms/dialplan_address.h"
#include "gateway/store/batches.h"

enum { DAY_MS = 24 * 3600 * 1000 };

/* The set of the one name that the field gives, or of all of them without it. */
static unsigned read_choice(struct fields *query, const char *field, const char *const *names,
                            size_t count)
{
    int chosen;
    return fields_choice(query, field, names, count, &chosen) ? 1u << chosen : (1u << count) - 1;
}

/* A number, a mail address or, where it can be a sender, a name. */
static const char *read_party(struct operation *op, const char *field, bool may_be_name,
                              struct number *out)
{
    struct fault wrong;
    const char *typed = fields_number(&op->fields, field, FIELD_OPTIONAL);
    if (!typed || contact_is_mail_address(typed))
        return typed;
    if ((may_be_name ? dialplan_parse_sender : dialplan_parse)(&op->service->config->dialplan,
                                                               typed, field, out, &wrong))
        fields_refuse(&op->fields, field, "%s", wrong.detail);
    return out->text;
}

/* A date alone stands for a day in UTC, and is read as that much after its start. */
static void read_time(struct fields *query, const char *field, int64_t into_day_ms, int64_t *out)
{
    char midnight[CLOCK_TEXT_SIZE];
    const char *typed = fields_text(query, field, FIELD_OPTIONAL);
    if (typed && TEXT_FORMAT(midnight, "%sT00:00:00Z", typed) && clock_parse(midnight, out))
        *out += into_day_ms;
    else
        fields_time(query, field, out);
    *out = *out < 0 ? 0 : *out > PLACE_LAST_US / 1000 ? PLACE_LAST_US / 1000 : *out;
}

static void narrow_to_batch(struct operation *op, struct message_filter *filter, int64_t *until_ms)
{
    struct batch batch;
    if (!store_find_batch(op->store, filter->batch_id, &batch) ||
        (filter->tenant_id && filter->tenant_id != batch.tenant_id)) {
        fields_refuse(&op->fields, "batch", "there is no such batch");
        return;
    }
    filter->tenant_id = batch.tenant_id;
    filter->directions &= 1u << DIRECTION_OUT;
    if (filter->since_ms < batch.first_ms)
        filter->since_ms = batch.first_ms;
    if (*until_ms > batch.last_ms)
        *until_ms = batch.last_ms + 1;
}

void search_read(struct operation *op, struct search *out)
{
    struct fields *query = &op->fields;
    struct message_filter *filter = &out->filter;
    int64_t until_ms = PLACE_LAST_US / 1000;
    *out = (struct search){ .filter.tenant_id = op->who.tenant_id };
    filter->directions = read_choice(query, "direction", direction_names,
                                     op->who.admin ? DIRECTION_COUNT : DIRECTION_INTERNAL);
    filter->statuses = read_choice(query, "status", status_names, STATUS_COUNT);
    filter->recipient = read_party(op, "to", false, &out->to);
    filter->sender = read_party(op, "from", true, &out->from);
    filter->number = read_party(op, "number", true, &out->number);
    filter->reference = fields_text(query, "reference", FIELD_OPTIONAL);
    filter->batch_id = fields_text(query, "batch", FIELD_OPTIONAL);
    read_time(query, "since", 0, &filter->since_ms);
    read_time(query, "until", DAY_MS, &until_ms);
    if (op->who.admin)
        filter->tenant_id = operation_read_tenant(op, FIELD_OPTIONAL, 0);
    if (filter->batch_id)
        narrow_to_batch(op, filter, &until_ms);
    filter->before.created_us = until_ms * 1000;
}
