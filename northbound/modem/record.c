#include "northbound/modem/record.h"

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/timer.h"

enum { RETRY_MS = 1000, DAY_MS = 24 * 3600 * 1000 };

int64_t record_today(void)
{
    return clock_common_ms() / DAY_MS;
}

int64_t record_ms_to_midnight(void)
{
    return DAY_MS - clock_common_ms() % DAY_MS;
}

int record_parts_today(const struct record *record)
{
    return record->day == record_today() ? record->parts : 0;
}

static enum smc_err update(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct record *record = CONTAINER_OF(job, struct record, job);
    modem_record_update(service, record->name, &record->in_hand);
    return SMC_OK;
}

static void post(struct record *record)
{
    record->dirty = record->busy;
    if (record->busy)
        return;
    record->busy = true;
    record->in_hand = record->wanted;
    record->in_hand.day = record_today();
    record->in_hand.parts = record_parts_today(record);
    record->wanted = (struct modem_record){ 0 };
    north_post(record->north, record->north->accepts, &record->job);
}

static void on_retry(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct record *record = arg;
    north_post(record->north, record->north->accepts, &record->job);
}

static void on_updated(struct job *job)
{
    struct record *record = CONTAINER_OF(job, struct record, job);
    const struct modem_record *stored = &record->in_hand;
    if (job->fault.code != SMC_OK || record->north->closing) {
        timer_start(record->retry, RETRY_MS);
        return;
    }
    if (stored->day > record->day || stored->parts > record->parts) {
        record->day = stored->day;
        record->parts = stored->parts;
        record->changed(record);
    }
    if (stored->pin)
        record->pin_answered(record, stored->may_try_pin);
    record->busy = false;
    if (record->dirty)
        post(record);
}

void record_start(struct record *record)
{
    record->job = (struct job){ .run = update, .done = on_updated };
    record->retry = memory_checked(evtimer_new(record->north->base, on_retry, record));
}

void record_clear(struct record *record)
{
    event_free(record->retry);
}

void record_read_count(struct record *record)
{
    post(record);
}

void record_count_part(struct record *record)
{
    record->parts = record_parts_today(record) + 1;
    record->day = record_today();
    post(record);
}

void record_ask_for_pin(struct record *record, const char *pin)
{
    record->wanted.pin = pin;
    post(record);
}

void record_forget_pin(struct record *record)
{
    record->wanted.forgets_pin = true;
    post(record);
}
