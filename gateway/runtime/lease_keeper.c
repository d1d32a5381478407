#include "gateway/runtime/lease_keeper.h"

#include <event2/event.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/metrics.h"
#include "gateway/process/process.h"
#include "gateway/service/deliver/settle.h"
#include "gateway/store/leases.h"

enum { TICK_MS = 200, RENEWALS_A_LEASE = 4, ENTRIES_A_JOB = 256, REFUSALS_MAX = 3 };
enum { BEHIND_ENTRIES = 2048, LONG_AGO_MS = INT32_MIN };

struct lease {
    LIST_ENTRY(lease) link;
    struct courier *courier;
    int64_t id;
    int64_t renewed_ms;
    void (*lost)(void *arg); /* NULL once called */
    void *arg;
    bool renewing;
};

/* A settlement, or with no message_id a release. They are written in the order given. */
struct entry {
    STAILQ_ENTRY(entry) link;
    int64_t lease_id;
    enum lease_end how;
    char message_id[UUID_SIZE];
    char form[sizeof((struct message *)0)->form];
    struct attempt attempt;
};

struct courier {
    struct runner *runner;
    struct event *tick, *flush;
    LIST_HEAD(, lease) leases;
    STAILQ_HEAD(, entry) entries;
    size_t entry_count;
    bool stopped;

    struct job write;
    struct entry *writing[ENTRIES_A_JOB];
    size_t writing_count;
    unsigned refusals; /* in a row; entries then go one at a time, to find the culprit */

    struct job renew;
    json_t *renewing, *renewed; /* arrays of ids */
    int64_t renewal_started_ms;
};

static enum smc_err write_entries(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct courier *courier = CONTAINER_OF(job, struct courier, write);
    for (size_t i = 0; i < courier->writing_count; i++) {
        const struct entry *entry = courier->writing[i];
        if (*entry->message_id)
            settle_attempt(service, entry->lease_id, entry->message_id, entry->form,
                           &entry->attempt);
        else
            consignment_return(service, entry->lease_id, entry->how);
    }
    return SMC_OK;
}

static void start_writing(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct courier *courier = arg;
    if (courier->stopped || courier->writing_count > 0 || STAILQ_EMPTY(&courier->entries))
        return;
    size_t limit = courier->refusals ? 1 : ENTRIES_A_JOB;
    for (struct entry *entry = STAILQ_FIRST(&courier->entries);
         entry && courier->writing_count < limit; entry = STAILQ_NEXT(entry, link))
        courier->writing[courier->writing_count++] = entry;
    runner_post(courier->runner, &courier->write);
}

static void drop_first_entry(struct courier *courier)
{
    struct entry *entry = STAILQ_FIRST(&courier->entries);
    STAILQ_REMOVE_HEAD(&courier->entries, link);
    courier->entry_count--;
    json_decref(entry->attempt.trace);
    free(entry);
}

static void on_written(struct job *job)
{
    struct courier *courier = CONTAINER_OF(job, struct courier, write);
    size_t count = courier->writing_count;
    courier->writing_count = 0;
    if (job->fault.code == SMC_ERR_UNAVAILABLE ||
        (job->fault.code && ++courier->refusals < REFUSALS_MAX))
        return;
    /* Its message goes back to the queue with the lease, so it is repeated, not lost. */
    if (job->fault.code)
        log_error("an outcome could not be recorded",
                  LOG_TEXT("message_id", courier->writing[0]->message_id));
    courier->refusals = 0;
    while (count-- > 0)
        drop_first_entry(courier);
    start_writing(-1, 0, courier);
}

static enum smc_err renew_leases(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct courier *courier = CONTAINER_OF(job, struct courier, renew);
    json_decref(courier->renewed);
    courier->renewed =
        store_renew_leases(service->store, courier->renewing, service->config->delivery.lease.ms);
    return SMC_OK;
}

static bool holds_id(const json_t *ids, int64_t id)
{
    for (size_t i = 0; i < json_array_size(ids); i++)
        if (json_integer_value(json_array_get(ids, i)) == id)
            return true;
    return false;
}

static void on_renewed(struct job *job)
{
    struct courier *courier = CONTAINER_OF(job, struct courier, renew);
    bool all_stand = json_array_size(courier->renewed) == json_array_size(courier->renewing);
    for (struct lease *lease = LIST_FIRST(&courier->leases); lease;
         lease = LIST_NEXT(lease, link)) {
        if (lease->renewing && job->fault.code == SMC_OK) {
            bool stands = all_stand || holds_id(courier->renewed, lease->id);
            lease->renewed_ms = stands ? courier->renewal_started_ms : LONG_AGO_MS;
        }
        lease->renewing = false;
    }
    json_decref(courier->renewing);
    json_decref(courier->renewed);
    courier->renewing = courier->renewed = NULL;
}

/* Leases that are half-way to their renewal go too, so that renewals come in batches. */
static void start_renewing(struct courier *courier, int64_t now_ms, int64_t interval_ms)
{
    bool due = false;
    for (struct lease *lease = LIST_FIRST(&courier->leases); lease; lease = LIST_NEXT(lease, link))
        due |= lease->lost && now_ms - lease->renewed_ms >= interval_ms;
    if (!due || courier->renewing)
        return;
    courier->renewing = json_array();
    for (struct lease *lease = LIST_FIRST(&courier->leases); lease;
         lease = LIST_NEXT(lease, link)) {
        lease->renewing = lease->lost && now_ms - lease->renewed_ms >= interval_ms / 2;
        if (lease->renewing)
            json_array_append_new(courier->renewing, json_integer(lease->id));
    }
    courier->renewal_started_ms = now_ms;
    runner_post(courier->runner, &courier->renew);
}

/* Starts over after each, because `lost` may release any lease. */
static void give_up_stale_leases(struct courier *courier, int64_t renewed_before_ms)
{
    for (struct lease *lease = LIST_FIRST(&courier->leases); lease;) {
        void (*lost)(void *arg) = lease->lost;
        if (!lost || lease->renewed_ms > renewed_before_ms) {
            lease = LIST_NEXT(lease, link);
            continue;
        }
        log_warning("a lease ran out", LOG_INT("lease", lease->id));
        lease->lost = NULL;
        lost(lease->arg);
        lease = LIST_FIRST(&courier->leases);
    }
}

static void on_tick(evutil_socket_t fd, short what, void *arg)
{
    struct courier *courier = arg;
    int64_t now_ms = clock_steady_ms(), lease_ms = process_config()->delivery.lease.ms;
    /* A little early, so that the call is over before anyone else may make one. */
    give_up_stale_leases(courier, now_ms - lease_ms + lease_ms / 8 + TICK_MS);
    start_renewing(courier, now_ms, lease_ms / RENEWALS_A_LEASE);
    start_writing(fd, what, courier);
}

struct courier *courier_new(struct event_base *base, struct runner *runner)
{
    struct courier *courier = MEMORY_NEW(struct courier);
    courier->runner = runner;
    courier->write = (struct job){ .run = write_entries, .done = on_written };
    courier->renew = (struct job){ .run = renew_leases, .done = on_renewed };
    LIST_INIT(&courier->leases);
    STAILQ_INIT(&courier->entries);
    courier->flush = memory_checked(event_new(base, -1, 0, start_writing, courier));
    courier->tick = memory_checked(event_new(base, -1, EV_PERSIST, on_tick, courier));
    event_add(courier->tick, &(struct timeval){ .tv_usec = TICK_MS * 1000 });
    return courier;
}

void courier_stop(struct courier *courier)
{
    start_writing(-1, 0, courier);
    courier->stopped = true;
    event_del(courier->tick);
}

void courier_free(struct courier *courier)
{
    while (!STAILQ_EMPTY(&courier->entries))
        drop_first_entry(courier);
    event_free(courier->tick);
    event_free(courier->flush);
    free(courier);
}

bool courier_is_idle(const struct courier *courier)
{
    return LIST_EMPTY(&courier->leases) && STAILQ_EMPTY(&courier->entries);
}

bool courier_is_behind(const struct courier *courier)
{
    return courier->entry_count >= BEHIND_ENTRIES;
}

struct lease *courier_keep(struct courier *courier, int64_t lease_id, int64_t taken_ms,
                           void (*lost)(void *arg), void *arg)
{
    struct lease *lease = MEMORY_NEW(struct lease);
    *lease = (struct lease){
        .courier = courier, .id = lease_id, .renewed_ms = taken_ms, .lost = lost, .arg = arg
    };
    LIST_INSERT_HEAD(&courier->leases, lease, link);
    return lease;
}

static struct entry *add_entry(const struct lease *lease)
{
    struct entry *entry = MEMORY_NEW(struct entry);
    entry->lease_id = lease->id;
    STAILQ_INSERT_TAIL(&lease->courier->entries, entry, link);
    lease->courier->entry_count++;
    event_active(lease->courier->flush, 0, 0);
    return entry;
}

void courier_settle(struct lease *lease, const struct parcel *parcel, const struct attempt *attempt)
{
    struct entry *entry = add_entry(lease);
    TEXT_COPY(entry->message_id, parcel->message.id);
    TEXT_COPY(entry->form, parcel->message.form);
    entry->attempt = *attempt;
    entry->attempt.transliterated |= parcel->transliterated;
    text_mend_utf8(entry->attempt.detail);
    metrics_count(METRIC_ATTEMPTS, channel_names[parcel->message.channel],
                  cause_info(attempt->cause)->name);
    log_info("attempt", LOG_TEXT("message_id", entry->message_id),
             LOG_TEXT("channel", channel_names[parcel->message.channel]),
             LOG_TEXT("port", attempt->port),
             LOG_TEXT("outcome", cause_info(attempt->cause)->name));
}

void courier_release(struct lease *lease, enum lease_end how)
{
    add_entry(lease)->how = how;
    LIST_REMOVE(lease, link);
    free(lease);
}
