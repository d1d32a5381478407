#include "gateway/admin/query.h"

#include "gateway/admin/attempts.h"
#include "gateway/admin/page.h"
#include "gateway/admin/queue.h"
#include "gateway/model/message_json.h"
#include "gateway/numbering/dialplan.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/store/messages.h"

static bool may_see(const struct principal *who, const struct message *message)
{
    return who->admin ||
           (message->tenant_id == who->tenant_id && message->direction != DIRECTION_INTERNAL);
}

/* Follow with message_clear in any case. */
static enum smc_err find(struct operation *op, struct message *out)
{
    *out = MESSAGE_BLANK;
    if (store_find_whole_message(op->store, op->key, out) && may_see(&op->who, out))
        return SMC_OK;
    return operation_no_such(op, "id", "message");
}

/* An admin is also told whose it is. */
static json_t *show(const struct operation *op, const struct message *message)
{
    json_t *json = message_json(message);
    const char *tenant = operation_tenant_name(op, message->tenant_id);
    if (op->who.admin && tenant)
        json_object_set_new(json, "tenant", json_string(tenant));
    queue_explain(op, message, json);
    return json;
}

enum smc_err query_message(struct operation *op)
{
    struct message message;
    enum smc_err err = find(op, &message);
    if (!err)
        op->result = show(op, &message);
    message_clear(&message);
    return err;
}

enum smc_err query_attempts(struct operation *op)
{
    struct message message;
    enum smc_err err = find(op, &message);
    if (!err)
        operation_answer_list(op, "attempts", attempts_json(op->store, message.id));
    message_clear(&message);
    return err;
}

/* The set of the one name that the field gives, or of all of them without it. */
static unsigned read_choice(struct fields *query, const char *field, const char *const *names,
                            size_t count)
{
    int chosen;
    return fields_choice(query, field, names, count, &chosen) ? 1u << chosen : (1u << count) - 1;
}

enum smc_err query_messages(struct operation *op)
{
    struct fields *query = &op->fields;
    struct message_filter filter = { .tenant_id = op->who.tenant_id };
    struct number to;
    struct fault wrong;
    struct page page;
    filter.directions = read_choice(query, "direction", direction_names,
                                    op->who.admin ? DIRECTION_COUNT : DIRECTION_INTERNAL);
    filter.statuses = read_choice(query, "status", status_names, STATUS_COUNT);
    const char *typed = fields_number(query, "to", FIELD_OPTIONAL);
    if (typed && dialplan_parse(&op->service->config->dialplan, typed, "to", &to, &wrong))
        fields_refuse(query, "to", "%s", wrong.detail);
    if (op->who.admin)
        filter.tenant_id = operation_read_tenant(op, FIELD_OPTIONAL, 0);
    enum smc_err err = page_open(&page, op, PAGE_BY_ID);
    if (err)
        return err;

    filter.recipient = typed ? to.text : NULL;
    filter.before_seq = page.before_id;
    filter.limit = page.fetch;
    struct messages found = store_list_messages(op->store, &filter);
    for (size_t i = 0; i < found.count; i++)
        page_add_by_id(&page, show(op, &found.items[i]), found.items[i].seq);
    messages_clear(&found);
    return page_answer(&page, op, "messages");
}

enum smc_err query_cancel(struct operation *op)
{
    struct message message;
    enum smc_err err = find(op, &message);
    if (!err)
        err = lifecycle_cancel(op->service, &message, op->fault);
    if (!err)
        op->result = show(op, &message);
    message_clear(&message);
    return err;
}
