#include "northbound/modem/modem.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "gateway/runtime/delivery.h"
#include "northbound/modem/arrivals.h"
#include "northbound/modem/pdu.h"
#include "northbound/modem/record.h"

/* Each change to what is shown costs a write, and a signal never stands still. */
enum { SIGNAL_STEP_DB = 6 };

/* One whose section has gone is kept, without an outlet, since its jobs may still be running. */
struct modem {
    struct modem_line line;
    struct arrivals arrivals;
    struct record record;
    struct outlet *outlet;
    struct pace pace;
    struct delivery *delivery;
    int64_t spent_day;         /* on which a message did not fit into the daily limit */
    struct modem_status shown; /* with the last error that there was */
    LIST_ENTRY(modem) entry;
};

struct modems {
    struct north *north;
    struct agent *agent; /* NULL until there is a modem */
    LIST_HEAD(, modem) all;
};

static bool has_spent_its_day(const struct modem *modem)
{
    int limit = modem->line.settings->daily_limit;
    return limit &&
           (record_parts_today(&modem->record) >= limit || modem->spent_day == record_today());
}

static bool is_up(const struct modem *modem)
{
    return modem->line.dialogue.status.ready && !has_spent_its_day(modem) &&
           (modem->record.day || !modem->line.settings->daily_limit);
}

static size_t room(struct outlet *outlet)
{
    const struct modem *modem = outlet->owner;
    if (has_spent_its_day(modem))
        outlet_pump(outlet, record_ms_to_midnight());
    return is_up(modem) && !modem->delivery;
}

static void report(const struct outlet *outlet, struct health *health)
{
    const struct modem *modem = outlet->owner;
    const struct modem_status *status = &modem->shown;
    int limit = modem->line.settings->daily_limit;
    health->up = is_up(modem);
    TEXT_COPY(health->error, status->error);
    if (status->ready && has_spent_its_day(modem))
        TEXT_FORMAT(health->error, "the daily limit of %d parts is reached", limit);
    health->details =
        json_pack("{ss ss? ss? so sb}", "device", modem->line.settings->device, "registration",
                  status->registration, "network", *status->network ? status->network : NULL,
                  "signal_dbm", status->signal_dbm ? json_integer(status->signal_dbm) : json_null(),
                  "reports", status->reports);
    if (limit && health->details)
        json_object_set_new(health->details, "parts_today",
                            json_integer(record_parts_today(&modem->record)));
}

/* A long message is not begun unless all of it can go today. */
static bool fits_the_day(struct modem *modem, struct delivery *delivery)
{
    int limit = modem->line.settings->daily_limit;
    int left = (int)(delivery->leased->message.body.count - delivery->attempt.units_done);
    if (!limit || record_parts_today(&modem->record) + left <= limit)
        return true;
    if (left <= limit)
        modem->spent_day = record_today();
    delivery_failed(delivery, left <= limit ? CAUSE_POSTPONED : CAUSE_NETWORK,
                    "it has more parts than the modem's daily limit");
    outlet_changed(modem->outlet);
    return false;
}

static void deliver(struct outlet *outlet, struct delivery *delivery)
{
    struct modem *modem = outlet->owner;
    const struct message *message = &delivery->leased->message;
    uint8_t tpdu[TPDU_MAX];
    struct writer out = WRITER_OVER(tpdu, sizeof tpdu);
    struct fault fault;
    if (!fits_the_day(modem, delivery))
        return;
    if (modem_pdu_encode(message->recipient, message->pid,
                         &message->body.parts[delivery->attempt.units_done],
                         (message->expires_ms - clock_common_ms()) / 1000,
                         modem->line.dialogue.status.reports, &out, &fault)) {
        delivery_failed(delivery, CAUSE_INCOMPATIBLE, fault.detail);
        return;
    }
    modem->delivery = delivery;
    dialogue_send(&modem->line.dialogue, tpdu, out.len);
    modem_line_wake(&modem->line);
}

/* A modem cannot take a PDU back, so the answer comes when it comes. */
static void let_finish(struct outlet *outlet, struct delivery *delivery)
{
    (void)outlet, (void)delivery;
}

static const struct transport transport = { .kind = PEER_MODEM,
                                            .source = &peer_queue,
                                            .room = room,
                                            .report = report,
                                            .deliver = deliver,
                                            .abort = let_finish };

static void on_sent(void *line, int reference, const struct at_error *error)
{
    struct modem *modem = CONTAINER_OF(line, struct modem, line);
    struct delivery *delivery = modem->delivery;
    char id[12];
    modem->delivery = NULL;
    if (error) {
        delivery->attempt.way_failed |= error->blame == AT_BLAME_MODEM;
        delivery_failed(delivery, error->cause, error->text);
        return;
    }
    if (modem->line.settings->daily_limit)
        record_count_part(&modem->record);
    TEXT_FORMAT(id, "%d", reference);
    bool is_reported = modem->shown.reports && reference != AT_NO_NUMBER;
    delivery_sent(delivery, 1, is_reported ? id : NULL);
}

static void on_arrived(void *line, const struct modem_arrival *arrival)
{
    arrivals_take(&CONTAINER_OF(line, struct modem, line)->arrivals, arrival);
}

static void on_wants_pin(void *line)
{
    struct modem *modem = CONTAINER_OF(line, struct modem, line);
    record_ask_for_pin(&modem->record, modem->line.settings->pin);
}

static void on_pin_answered(struct record *record, bool may_try)
{
    struct modem *modem = CONTAINER_OF(record, struct modem, record);
    if (!modem->outlet)
        return;
    dialogue_answer_pin(&modem->line.dialogue, may_try);
    modem_line_wake(&modem->line);
}

static void on_unlocked(void *line)
{
    struct modem *modem = CONTAINER_OF(line, struct modem, line);
    if (*modem->line.settings->pin)
        record_forget_pin(&modem->record);
}

static void on_count_changed(struct record *record)
{
    struct modem *modem = CONTAINER_OF(record, struct modem, record);
    if (modem->outlet)
        outlet_changed(modem->outlet);
}

static void on_changed(void *line)
{
    struct modem *modem = CONTAINER_OF(line, struct modem, line);
    struct modem_status now = modem->line.dialogue.status, *shown = &modem->shown;
    const char *name = modem->line.settings->name;
    if (!*now.error)
        TEXT_COPY(now.error, shown->error);
    if (abs(now.signal_dbm - shown->signal_dbm) < SIGNAL_STEP_DB)
        now.signal_dbm = shown->signal_dbm;
    if (now.ready && !shown->ready)
        log_info("modem is ready", LOG_TEXT("modem", name), LOG_TEXT("network", now.network));
    if ((shown->ready && !now.ready && *now.error) || !text_equal(now.error, shown->error))
        log_warning("modem has a fault", LOG_TEXT("modem", name), LOG_TEXT("cause", now.error));
    /* A part whose OK never came is answered after the dialogue's end, and may yet be reported. */
    now.reports |= modem->line.dialogue.over && shown->reports;
    *shown = now;
    outlet_changed(modem->outlet);
}

static struct modem *find_or_add(struct modems *modems, const char *name)
{
    static const struct dialogue_ops ops = { .arrived = on_arrived,
                                             .sent = on_sent,
                                             .wants_pin = on_wants_pin,
                                             .unlocked = on_unlocked,
                                             .changed = on_changed };
    for (struct modem *each = LIST_FIRST(&modems->all); each; each = LIST_NEXT(each, entry))
        if (text_equal(each->record.name, name))
            return each;
    struct modem *modem = MEMORY_NEW(struct modem);
    modem_line_init(&modem->line, modems->north->base, &ops);
    arrivals_init(&modem->arrivals, modems->north, &modem->line);
    modem->record = (struct record){ .north = modems->north,
                                     .name = name,
                                     .changed = on_count_changed,
                                     .pin_answered = on_pin_answered };
    record_start(&modem->record);
    LIST_INSERT_HEAD(&modems->all, modem, entry);
    return modem;
}

static bool is_configured(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->modem.count; i++)
        if (text_equal(config->modem.items[i].name, name))
            return true;
    return false;
}

static void follow_settings(void *arg)
{
    struct modems *modems = arg;
    const struct config *config = process_config();
    for (struct modem *each = LIST_FIRST(&modems->all); each; each = LIST_NEXT(each, entry))
        if (each->outlet && !is_configured(config, each->record.name)) {
            modem_line_configure(&each->line, NULL);
            outlet_close(each->outlet);
            each->outlet = NULL;
        }
    if (config->modem.count && !modems->agent)
        modems->agent = agent_new(modems->north->base, modems->north->watcher, &transport);
    for (size_t i = 0; i < config->modem.count; i++) {
        const struct config_modem *settings = &config->modem.items[i];
        struct modem *modem = find_or_add(modems, settings->name);
        if (!modem->outlet)
            modem->outlet = outlet_open(modems->agent, settings->name, modem);
        modem_line_configure(&modem->line, settings);
        modem->pace.rate = settings->rate / 60.0;
        modem->outlet->pace = &modem->pace;
        modem->spent_day = 0;
        if (settings->daily_limit)
            record_read_count(&modem->record);
        outlet_changed(modem->outlet);
    }
}

static enum smc_err start(struct north *north, void **part, struct fault *fault)
{
    (void)fault;
    struct modems *modems = *part = MEMORY_NEW(struct modems);
    modems->north = north;
    follow_settings(modems);
    process_on_reload(follow_settings, modems);
    return SMC_OK;
}

static void drain(void *part, void (*drained)(void *arg), void *arg)
{
    struct modems *modems = part;
    if (modems->agent)
        agent_drain(modems->agent, drained, arg);
    else
        drained(arg);
}

static void release(void *part)
{
    struct modems *modems = part;
    if (modems->agent)
        agent_free(modems->agent);
    for (struct modem *modem = LIST_FIRST(&modems->all), *next; modem; modem = next) {
        next = LIST_NEXT(modem, entry);
        modem_line_clear(&modem->line);
        arrivals_clear(&modem->arrivals);
        record_clear(&modem->record);
        free(modem);
    }
    free(modems);
}

const struct north_part modem_part = { start, drain, release };
