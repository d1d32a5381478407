#include "gateway/service/deliver/opt_out.h"

#include "gateway/base/text.h"
#include "gateway/process/metrics.h"
#include "gateway/service/deliver/event.h"
#include "gateway/service/deliver/lifecycle.h"
#include "gateway/store/messages.h"
#include "gateway/store/opt_outs.h"

enum { LOOKUPS_BEFORE_READING = 16, ROWS_FOR_A_LOOKUP = 64 };

/* One look-up costs as much as reading some dozens of rows. So whenever a transaction's look-ups
 * for one tenant have doubled, it tries to read that tenant's whole list at a like cost. */
static bool is_listed(struct service *service, int tenant_id, const char *number)
{
    struct opt_out_cache *cache = &service->opt_outs;
    if (cache->tenant_id != tenant_id) {
        json_decref(cache->numbers);
        *cache = (struct opt_out_cache){ .tenant_id = tenant_id, .begun_by = cache->begun_by };
    }
    size_t count = ++cache->lookups;
    if (!cache->numbers && count >= LOOKUPS_BEFORE_READING && (count & (count - 1)) == 0)
        cache->numbers = store_read_opt_outs(service->store, tenant_id, count * ROWS_FOR_A_LOOKUP);
    return cache->numbers
               ? json_object_get(cache->numbers, number) != NULL
               : store_find_opt_out(service->store, tenant_id, number, &(struct opt_out){ 0 });
}

bool opt_out_bars(struct service *service, const struct message *message)
{
    const struct tenant *tenant = directory_tenant(&service->directory, message->tenant_id);
    if (!tenant || !(tenant->has_opt_outs || service->opt_outs.begun_by) ||
        !tenant_heeds_opt_out(tenant, message) ||
        !is_listed(service, tenant->id, message->recipient))
        return false;
    metrics_count(METRIC_BARRED, "opted_out", NULL);
    return true;
}

static void note_change(struct service *service, enum webhook_event event,
                        const struct opt_out *entry, const struct message *cause)
{
    const char *source = opt_out_source_names[entry->source];
    service->opt_outs.tenant_id = 0;
    metrics_count(METRIC_OPT_OUTS, event == WEBHOOK_OPTED_OUT ? "added" : "removed", source);
    if (cause)
        event_announce(service, directory_tenant(&service->directory, entry->tenant_id), event,
                       cause, json_pack("{ss ss}", "number", entry->number, "source", source));
}

static void begin_list(struct opt_out_cache *cache, int tenant_id)
{
    if (!cache->begun_by)
        cache->begun_by = json_array();
    json_array_append_new(cache->begun_by, json_integer(tenant_id));
}

static void end_waiting(struct service *service, const struct opt_out *entry)
{
    struct messages waiting =
        store_take_waiting_for(service->store, entry->number, entry->tenant_id);
    for (size_t i = 0; i < waiting.count; i++)
        if (opt_out_bars(service, &waiting.items[i]))
            lifecycle_conclude(service, &waiting.items[i], CAUSE_OPTED_OUT);
    messages_clear(&waiting);
}

size_t opt_out_add_all(struct service *service, int tenant_id, enum opt_out_source source,
                       const json_t *numbers, const struct message *cause)
{
    const struct tenant *tenant = directory_tenant(&service->directory, tenant_id);
    if (!tenant)
        return 0;
    json_t *added = store_add_opt_outs(service->store, tenant_id, source, numbers);
    size_t count = json_object_size(added);
    if (count && !tenant->has_opt_outs)
        begin_list(&service->opt_outs, tenant_id);
    for (void *at = json_object_iter(added); at; at = json_object_iter_next(added, at)) {
        struct opt_out entry = { .tenant_id = tenant_id, .source = source };
        TEXT_COPY(entry.number, json_object_iter_key(at));
        note_change(service, WEBHOOK_OPTED_OUT, &entry, cause);
        if (json_is_true(json_object_iter_value(at)))
            end_waiting(service, &entry);
    }
    json_decref(added);
    return count;
}

bool opt_out_add(struct service *service, const struct opt_out *entry, const struct message *cause)
{
    json_t *one = json_pack("[s]", entry->number);
    size_t count = opt_out_add_all(service, entry->tenant_id, entry->source, one, cause);
    json_decref(one);
    return count > 0;
}

bool opt_out_remove(struct service *service, const struct opt_out *entry,
                    const struct message *cause)
{
    if (!store_delete_opt_out(service->store, entry->tenant_id, entry->number))
        return false;
    note_change(service, WEBHOOK_OPTED_IN, entry, cause);
    return true;
}
