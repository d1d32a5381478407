#include "gateway/admin/query.h"

#include "gateway/admin/attempts.h"
#include "gateway/admin/export.h"
#include "gateway/admin/page.h"
#include "gateway/admin/queue.h"
#include "gateway/admin/search.h"
#include "gateway/model/message_json.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/store/messages.h"

enum { EXPORTED_AT_ONCE = 1000, EXPORT_ROWS_MAX = 1000 * 1000 };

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
        operation_answer_list(op, "attempts", attempts_json(op->store, message.id, op->who.admin));
    message_clear(&message);
    return err;
}

void query_open_export(struct operation *op)
{
    static const char *const columns[] = {
        "tenant", "id",        "created_at",  "direction",   "from",    "to",
        "box",    "text",      "parts",       "status",      "channel", "code",
        "reason", "listener",  "attempts",    "finished_at", "price",   "reference",
        "batch",  "batch_row", "in_reply_to", NULL,
    };
    export_open(op, op->who.admin ? columns : columns + 1);
}

enum smc_err query_export(struct operation *op, struct messages *messages)
{
    enum smc_err err = SMC_OK;
    for (size_t i = 0; i < messages->count && !err; i++)
        err = export_row(op, show(op, &messages->items[i]));
    messages_clear(messages);
    return err;
}

static enum smc_err export_found(struct operation *op, struct message_filter *filter)
{
    int64_t wanted = EXPORT_ROWS_MAX;
    bool limited = fields_int(&op->fields, "limit", 1, EXPORT_ROWS_MAX, &wanted), more = true;
    enum smc_err err = fields_close(&op->fields);
    query_open_export(op);
    while (!err && more && wanted > 0) {
        size_t limit = wanted < EXPORTED_AT_ONCE ? (size_t)wanted : EXPORTED_AT_ONCE;
        struct messages found = store_search_messages(op->store, filter, limit, &more);
        if (found.count)
            filter->before = message_place(&found.items[found.count - 1]);
        wanted -= (int64_t)found.count;
        err = query_export(op, &found);
    }
    if (!err && more && !limited)
        return fault_set(op->fault, SMC_ERR_INVALID, "since",
                         "more than %d messages match: export fewer days at a time",
                         EXPORT_ROWS_MAX);
    return err;
}

enum smc_err query_messages(struct operation *op)
{
    struct search search;
    struct page page;
    search_read(op, &search);
    if (export_is_wanted(op))
        return export_found(op, &search.filter);
    enum smc_err err = page_open(&page, op, PAGE_BY_PLACE);
    if (err)
        return err;

    bool more;
    if (page.place.seq && page.place.created_us < search.filter.before.created_us)
        search.filter.before = page.place;
    search.filter.below_seq = page.before_id;
    struct messages found = store_search_messages(op->store, &search.filter, page.fetch - 1, &more);
    for (size_t i = 0; i < found.count; i++)
        page_add_by_place(&page, show(op, &found.items[i]), message_place(&found.items[i]));
    page.more = more;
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
