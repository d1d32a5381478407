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
enum { LONG_AGO_MS = INT32_MIN };

struct kept_lease {
    LIST_ENTRY(kept_lease) entry;
    struct lease_keeper *keeper;
    int64_t id;
    int64_t renewed_ms;
    void (*lost)(void *arg); /* NULL once called */
    void *arg;
    bool renewing;
    size_t unwritten;           /* of its settlements */
    void (*written)(void *arg); /* NULL unless its holder waits for them */
};

/* A settlement, or with no message_id a release. A lease's release comes after its
 * settlements, and frees it. */
struct entry {
    STAILQ_ENTRY(entry) next;
    struct kept_lease *lease;
    enum lease_end how;
    char message_id[UUID_SIZE];
    char form[sizeof((struct message *)0)->form];
    struct attempt attempt;
};

struct lease_keeper {
    struct runner *runner;
    struct event *tick, *flush;
    LIST_HEAD(, kept_lease) leases;
    STAILQ_HEAD(, entry) entries;
    size_t lease_count, entry_count;
    bool stopped;
    void (*caught_up)(void *arg);
    void *arg;

    struct job write;
    struct entry *writing[ENTRIES_A_JOB];
    size_t writing_count;
    unsigned refusals; /* in a row; entries then go one at a time, to find the culprit */

    struct job renew;
    int64_t *renewing, *renewed; /* ids, while the job is under way */
    size_t renewing_count, renewed_count;
    int64_t renewal_started_ms;
};

static enum smc_err write_entries(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct lease_keeper *keeper = CONTAINER_OF(job, struct lease_keeper, write);
    struct settlement settlements[ENTRIES_A_JOB];
    struct lease_ending endings[ENTRIES_A_JOB];
    size_t settled = 0, ended = 0;
    for (size_t i = 0; i < keeper->writing_count; i++) {
        const struct entry *entry = keeper->writing[i];
        if (*entry->message_id)
            settlements[settled++] = (struct settlement){ entry->lease->id, entry->message_id,
                                                          entry->form, &entry->attempt };
        else
            endings[ended++] = (struct lease_ending){ entry->lease->id, entry->how };
    }
    settle_attempts(service, settlements, settled);
    lease_return(service, endings, ended);
    return SMC_OK;
}

static void start_writing(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct lease_keeper *keeper = arg;
    if (keeper->stopped || keeper->writing_count > 0 || STAILQ_EMPTY(&keeper->entries))
        return;
    size_t limit = keeper->refusals ? 1 : ENTRIES_A_JOB;
    for (struct entry *entry = STAILQ_FIRST(&keeper->entries);
         entry && keeper->writing_count < limit; entry = STAILQ_NEXT(entry, next))
        keeper->writing[keeper->writing_count++] = entry;
    runner_post(keeper->runner, &keeper->write);
    if (!lease_keeper_is_behind(keeper))
        keeper->caught_up(keeper->arg);
}

static void drop_first_entry(struct lease_keeper *keeper)
{
    struct entry *entry = STAILQ_FIRST(&keeper->entries);
    STAILQ_REMOVE_HEAD(&keeper->entries, next);
    keeper->entry_count--;
    struct kept_lease *lease = entry->lease;
    void (*written)(void *arg) = lease->written;
    if (!*entry->message_id) {
        free(lease);
    } else if (--lease->unwritten == 0 && written) {
        lease->written = NULL;
        written(lease->arg);
    }
    json_decref(entry->attempt.trace);
    free(entry);
}

static void on_written(struct job *job)
{
    struct lease_keeper *keeper = CONTAINER_OF(job, struct lease_keeper, write);
    size_t count = keeper->writing_count;
    keeper->writing_count = 0;
    if (job->fault.code == SMC_ERR_UNAVAILABLE ||
        (job->fault.code && ++keeper->refusals < REFUSALS_MAX))
        return;
    /* Its message goes back to the queue with the lease, so it is repeated, not lost. */
    if (job->fault.code)
        log_error("an outcome could not be recorded",
                  LOG_TEXT("message_id", keeper->writing[0]->message_id));
    keeper->refusals = 0;
    while (count-- > 0)
        drop_first_entry(keeper);
    start_writing(-1, 0, keeper);
}

static enum smc_err renew_leases(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct lease_keeper *keeper = CONTAINER_OF(job, struct lease_keeper, renew);
    keeper->renewed_count =
        store_renew_leases(service->store, keeper->renewing, keeper->renewing_count,
                           service->config->delivery.lease.ms, keeper->renewed);
    return SMC_OK;
}

static bool was_renewed(const struct lease_keeper *keeper, int64_t id)
{
    bool found = keeper->renewed_count == keeper->renewing_count;
    for (size_t i = 0; !found && i < keeper->renewed_count; i++)
        found = keeper->renewed[i] == id;
    return found;
}

static void on_renewed(struct job *job)
{
    struct lease_keeper *keeper = CONTAINER_OF(job, struct lease_keeper, renew);
    for (struct kept_lease *lease = LIST_FIRST(&keeper->leases); lease;
         lease = LIST_NEXT(lease, entry)) {
        if (lease->renewing && job->fault.code == SMC_OK)
            lease->renewed_ms =
                was_renewed(keeper, lease->id) ? keeper->renewal_started_ms : LONG_AGO_MS;
        lease->renewing = false;
    }
    free(keeper->renewing);
    keeper->renewing = NULL;
}

/* Leases that are half-way to their renewal go too, so that renewals come in batches. */
static void start_renewing(struct lease_keeper *keeper, int64_t now_ms, int64_t interval_ms)
{
    bool due = false;
    for (struct kept_lease *lease = LIST_FIRST(&keeper->leases); lease;
         lease = LIST_NEXT(lease, entry))
        due |= lease->lost && now_ms - lease->renewed_ms >= interval_ms;
    if (!due || keeper->renewing)
        return;
    keeper->renewing = memory_zeroed(2 * keeper->lease_count, sizeof(int64_t));
    keeper->renewed = keeper->renewing + keeper->lease_count;
    keeper->renewing_count = 0;
    for (struct kept_lease *lease = LIST_FIRST(&keeper->leases); lease;
         lease = LIST_NEXT(lease, entry)) {
        lease->renewing = lease->lost && now_ms - lease->renewed_ms >= interval_ms / 2;
        if (lease->renewing)
            keeper->renewing[keeper->renewing_count++] = lease->id;
    }
    keeper->renewal_started_ms = now_ms;
    runner_post(keeper->runner, &keeper->renew);
}

/* Starts over after each, because `lost` may release any lease. */
static void give_up_stale_leases(struct lease_keeper *keeper, int64_t renewed_before_ms)
{
    for (struct kept_lease *lease = LIST_FIRST(&keeper->leases); lease;) {
        void (*lost)(void *arg) = lease->lost;
        if (!lost || lease->renewed_ms > renewed_before_ms) {
            lease = LIST_NEXT(lease, entry);
            continue;
        }
        log_warning("a lease ran out", LOG_INT("lease", lease->id));
        lease->lost = NULL;
        lost(lease->arg);
        lease = LIST_FIRST(&keeper->leases);
    }
}

static void on_tick(evutil_socket_t fd, short what, void *arg)
{
    struct lease_keeper *keeper = arg;
    int64_t now_ms = clock_steady_ms(), lease_ms = process_config()->delivery.lease.ms;
    /* A little early, so that the call is over before anyone else may make one. */
    give_up_stale_leases(keeper, now_ms - lease_ms + lease_ms / 8 + TICK_MS);
    start_renewing(keeper, now_ms, lease_ms / RENEWALS_A_LEASE);
    start_writing(fd, what, keeper);
}

struct lease_keeper *lease_keeper_new(struct event_base *base, struct runner *runner,
                                      void (*caught_up)(void *arg), void *arg)
{
    struct lease_keeper *keeper = MEMORY_NEW(struct lease_keeper);
    keeper->runner = runner;
    keeper->caught_up = caught_up;
    keeper->arg = arg;
    keeper->write = (struct job){ .run = write_entries, .done = on_written };
    keeper->renew = (struct job){ .run = renew_leases, .done = on_renewed };
    LIST_INIT(&keeper->leases);
    STAILQ_INIT(&keeper->entries);
    keeper->flush = memory_checked(event_new(base, -1, 0, start_writing, keeper));
    keeper->tick = memory_checked(event_new(base, -1, EV_PERSIST, on_tick, keeper));
    event_add(keeper->tick, &(struct timeval){ .tv_usec = TICK_MS * 1000 });
    return keeper;
}

void lease_keeper_stop(struct lease_keeper *keeper)
{
    start_writing(-1, 0, keeper);
    keeper->stopped = true;
    event_del(keeper->tick);
}

void lease_keeper_free(struct lease_keeper *keeper)
{
    while (!STAILQ_EMPTY(&keeper->entries))
        drop_first_entry(keeper);
    event_free(keeper->tick);
    event_free(keeper->flush);
    free(keeper);
}

bool lease_keeper_is_idle(const struct lease_keeper *keeper)
{
    return LIST_EMPTY(&keeper->leases) && STAILQ_EMPTY(&keeper->entries);
}

bool lease_keeper_is_behind(const struct lease_keeper *keeper)
{
    return keeper->entry_count > keeper->writing_count;
}

struct kept_lease *lease_keeper_keep(struct lease_keeper *keeper, int64_t lease_id,
                                     int64_t taken_ms, void (*lost)(void *arg), void *arg)
{
    struct kept_lease *lease = MEMORY_NEW(struct kept_lease);
    *lease = (struct kept_lease){
        .keeper = keeper, .id = lease_id, .renewed_ms = taken_ms, .lost = lost, .arg = arg
    };
    LIST_INSERT_HEAD(&keeper->leases, lease, entry);
    keeper->lease_count++;
    return lease;
}

static struct entry *add_entry(struct kept_lease *lease)
{
    struct entry *entry = MEMORY_NEW(struct entry);
    entry->lease = lease;
    STAILQ_INSERT_TAIL(&lease->keeper->entries, entry, next);
    lease->keeper->entry_count++;
    event_active(lease->keeper->flush, 0, 0);
    return entry;
}

void lease_keeper_settle(struct kept_lease *lease, const struct leased_message *leased,
                         const struct attempt *attempt)
{
    struct entry *entry = add_entry(lease);
    lease->unwritten++;
    TEXT_COPY(entry->message_id, leased->message.id);
    TEXT_COPY(entry->form, leased->message.form);
    entry->attempt = *attempt;
    entry->attempt.transliterated |= leased->transliterated;
    text_mend_utf8(entry->attempt.detail);
    metrics_count(METRIC_ATTEMPTS, channel_names[leased->message.channel],
                  cause_info(attempt->cause)->name);
    log_info("attempt", LOG_TEXT("message_id", entry->message_id),
             LOG_TEXT("channel", channel_names[leased->message.channel]),
             LOG_TEXT("port", attempt->port),
             LOG_TEXT("outcome", cause_info(attempt->cause)->name));
}

bool lease_keeper_await(struct kept_lease *lease, void (*written)(void *arg))
{
    lease->written = lease->unwritten ? written : NULL;
    return lease->unwritten > 0;
}

void lease_keeper_release(struct kept_lease *lease, enum lease_end how)
{
    add_entry(lease)->how = how;
    LIST_REMOVE(lease, entry);
    lease->keeper->lease_count--;
    lease->written = NULL;
}
