#include "gateway/service/tally.h"

#include <stdlib.h>

#include "gateway/base/memory.h"

/* A full queue of 100,000 is counted again once a second. */
enum { RECOUNTED_ROWS_PER_MS = 100 };

static struct open_meter *open_meter(struct tally *tally, int tenant_id)
{
    for (size_t i = 0; i < tally->meter_count; i++)
        if (tally->meters[i].meter.tenant_id == tenant_id)
            return &tally->meters[i];
    tally->meters = memory_resize(tally->meters, tally->meter_count + 1, sizeof *tally->meters);
    struct open_meter *open = &tally->meters[tally->meter_count++];
    *open = (struct open_meter){ .meter = store_lock_meter(tally->store, tenant_id) };
    return open;
}

/* The meter's count of waiting messages only rises, so it is made exact before it refuses one. */
static void recount_if_full(struct tally *tally, struct open_meter *open, int64_t cap)
{
    struct meter *meter = &open->meter;
    if (cap && meter->waiting >= cap && !open->recounted &&
        llabs(store_now_ms(tally->store) - meter->counted_ms) >= cap / RECOUNTED_ROWS_PER_MS) {
        meter->waiting = store_count_waiting(tally->store, meter->tenant_id);
        meter->counted_ms = store_now_ms(tally->store);
        open->changed = open->recounted = true;
    }
}

enum smc_err tally_check(struct tally *tally, const struct tenant *tenant, bool paced,
                         struct fault *fault)
{
    if (!tenant_has_limits(tenant))
        return SMC_OK;
    struct open_meter *open = open_meter(tally, tenant->id);
    recount_if_full(tally, open, tenant->limits.queue_cap);
    return meter_check(&open->meter, &tenant->limits, paced, store_now_ms(tally->store), fault);
}

void tally_charge(struct tally *tally, const struct tenant *tenant, bool paced)
{
    if (!tenant_has_limits(tenant))
        return;
    struct open_meter *open = open_meter(tally, tenant->id);
    open->changed = true;
    meter_charge(&open->meter, &tenant->limits, paced, store_now_ms(tally->store));
}

bool tally_counts(const struct message *message)
{
    return message->kind == KIND_TEXT || message->kind == KIND_NOTICE;
}

static bool belongs_in(const struct usage *usage, const struct message *message)
{
    return usage->tenant_id == message->tenant_id && usage->direction == message->direction &&
           usage->channel == message->channel && usage->outcome == message->status;
}

void tally_note_end(struct tally *tally, const struct message *message)
{
    if (!tally_counts(message))
        return;
    size_t at = 0;
    while (at < tally->usage_count && !belongs_in(&tally->usage[at], message))
        at++;
    if (at == tally->usage_count) {
        tally->usage = memory_resize(tally->usage, ++tally->usage_count, sizeof *tally->usage);
        tally->usage[at] = (struct usage){ .tenant_id = message->tenant_id,
                                           .direction = message->direction,
                                           .channel = message->channel,
                                           .outcome = message->status };
    }
    tally->usage[at].messages++;
    tally->usage[at].parts += (int64_t)message->body.count;
}

void tally_write(struct tally *tally)
{
    for (size_t i = 0; i < tally->meter_count; i++)
        if (tally->meters[i].changed)
            store_save_meter(tally->store, &tally->meters[i].meter);
    for (size_t i = 0; i < tally->usage_count; i++)
        store_add_usage(tally->store, &tally->usage[i]);
}

void tally_clear(struct tally *tally)
{
    free(tally->meters);
    free(tally->usage);
    *tally = (struct tally){ .store = tally->store };
}
