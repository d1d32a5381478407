#include "gateway/admin/query.h"

#include "gateway/admin/frames.h"
#include "gateway/base/text.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/store/attempts.h"
#include "gateway/store/messages.h"

static bool may_see(const struct principal *who, const struct message *message)
{
    return who->admin ||
           (message->tenant_id == who->tenant_id && message->direction != DIRECTION_INTERNAL);
}

enum smc_err query_find(struct service *service, const struct principal *who, const char *id,
                        struct message *out, struct fault *fault)
{
    *out = MESSAGE_BLANK;
    if (store_find_whole_message(service->store, id, out) && may_see(who, out))
        return SMC_OK;
    message_clear(out);
    return fault_set(fault, SMC_ERR_NOT_FOUND, "id", "there is no such message");
}

/* An admin is also told whose it is. */
static json_t *show(const struct service *service, const struct principal *who,
                    const struct message *message)
{
    json_t *json = message_json(message);
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    if (who->admin && tenant)
        json_object_set_new(json, "tenant", json_string(tenant->name));
    return json;
}

enum smc_err query_message(struct service *service, const struct principal *who, const char *id,
                           json_t **out, struct fault *fault)
{
    struct message message;
    enum smc_err err = query_find(service, who, id, &message, fault);
    if (!err)
        *out = show(service, who, &message);
    message_clear(&message);
    return err;
}

enum smc_err query_attempts(struct service *service, const struct principal *who, const char *id,
                            json_t **out, struct fault *fault)
{
    struct message message;
    enum smc_err err = query_find(service, who, id, &message, fault);
    if (!err)
        *out = json_pack("{so}", "attempts",
                         frames_explain_attempts(store_list_attempts(service->store, message.id)));
    message_clear(&message);
    return err;
}

/* When nothing was typed, all are chosen. */
static enum smc_err read_choice(const char *field, const char *typed, const char *const *names,
                                size_t count, unsigned *set, struct fault *fault)
{
    int index = typed ? text_index(names, count, typed) : -1;
    *set = index < 0 ? (1u << count) - 1 : 1u << index;
    if (!typed || index >= 0)
        return SMC_OK;
    struct writer choices = { 0 };
    for (size_t i = 0; i < count; i++)
        writer_format(&choices, "%s%s", i ? ", " : "", names[i]);
    fault_describe(fault, SMC_ERR_INVALID, field, "must be one of %s", writer_string(&choices));
    writer_free(&choices);
    return SMC_ERR_INVALID;
}

static enum smc_err read_filter(const struct service *service, const struct principal *who,
                                const struct query *query, struct message_filter *filter,
                                struct number *to, struct fault *fault)
{
    int64_t limit = QUERY_LIMIT_DEFAULT;
    *filter = (struct message_filter){ .tenant_id = who->tenant_id, .before_seq = INT64_MAX };
    if (query->limit && !text_to_int(query->limit, 1, QUERY_LIMIT_MAX, &limit))
        return fault_set(fault, SMC_ERR_INVALID, "limit", "must be a whole number from 1 to %d",
                         QUERY_LIMIT_MAX);
    filter->limit = (size_t)limit;
    if (query->cursor && !text_to_int(query->cursor, 1, INT64_MAX, &filter->before_seq))
        return fault_set(fault, SMC_ERR_INVALID, "cursor", "must be the `next` of an earlier page");
    if (query->tenant && who->admin) {
        const struct tenant *tenant = directory_tenant_named(&service->directory, query->tenant);
        if (!tenant)
            return fault_set(fault, SMC_ERR_INVALID, "tenant", "there is no such tenant");
        filter->tenant_id = tenant->id;
    }
    filter->recipient = query->to ? to->text : NULL;
    enum smc_err err =
        query->to ? dialplan_parse(&service->config->dialplan, query->to, "to", to, fault) : SMC_OK;
    if (!err)
        err = read_choice("direction", query->direction, direction_names,
                          who->admin ? DIRECTION_COUNT : DIRECTION_INTERNAL, &filter->directions,
                          fault);
    if (!err)
        err = read_choice("status", query->status, status_names, STATUS_COUNT, &filter->statuses,
                          fault);
    return err;
}

enum smc_err query_messages(struct service *service, const struct principal *who,
                            const struct query *query, json_t **out, struct fault *fault)
{
    struct message_filter filter;
    struct number to;
    enum smc_err err = read_filter(service, who, query, &filter, &to, fault);
    if (err)
        return err;

    size_t page_size = filter.limit++; /* one more shows whether another page follows */
    struct messages found = store_list_messages(service->store, &filter);
    json_t *page = json_array();
    for (size_t i = 0; i < found.count && i < page_size; i++)
        json_array_append_new(page, show(service, who, &found.items[i]));
    json_t *next = found.count > page_size
                       ? json_sprintf("%lld", (long long)found.items[page_size - 1].seq)
                       : json_null();
    *out = json_pack("{soso}", "messages", page, "next", next);
    messages_clear(&found);
    return SMC_OK;
}

enum smc_err query_cancel(struct service *service, const struct principal *who, const char *id,
                          json_t **out, struct fault *fault)
{
    struct message message;
    enum smc_err err = query_find(service, who, id, &message, fault);
    if (!err)
        err = lifecycle_cancel(service, &message, fault);
    if (!err)
        *out = show(service, who, &message);
    message_clear(&message);
    return err;
}
