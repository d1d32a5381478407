#include "channels/sim/dialler.h"

#include <ctype.h>
#include <event2/event.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/numbering/centre_number.h"

enum {
    RING_MS = 30000,
    REDIAL_PAUSE_MS = 50,
    USER_PATIENCE_MS = 120000,
    CALL_LIMIT_MS = 600000, /* by the wall's clock, for a centre that has frozen the call's own */
};

static void wake_after(struct submission *submission, int64_t ms)
{
    timer_start(submission->timer, ms > 0 ? ms : 0);
}

static void start_waiting(struct submission *submission)
{
    submission->wait_until_ms =
        clock_steady_ms() + submission->phone->exchange->config->sim.send_wait.ms;
}

static void finish(struct phone *phone, struct submission *submission)
{
    bool accepted = submission->result == SUBMISSION_ACCEPTED;
    STAILQ_REMOVE(&phone->submissions, submission, submission, entry);
    phone->submission_count--;
    phone->exchange->totals[accepted ? TOTAL_ACCEPTED : TOTAL_NOT_ACCEPTED]++;
    event_free(submission->timer);
    submission->done(submission, submission->arg);
    submission_free(submission);
}

/* After a call, the centre may have the text, so the outcome is no longer "not sent". */
static void give_up(struct phone *phone, struct submission *submission, const char *why)
{
    submission->result = submission->calls ? SUBMISSION_FAILED : SUBMISSION_NO_LINE;
    TEXT_COPY(submission->detail, why);
    finish(phone, submission);
}

static const char *obstacle(const struct phone *phone)
{
    struct port_status status = exchange_status(phone->exchange);
    if (!status.up)
        return status.detail;
    return phone->call ? "the telephone stayed busy" : "no line came free";
}

static void on_timer(int fd, short what, void *arg)
{
    struct submission *submission = arg;
    struct phone *phone = submission->phone;
    bool first = submission == STAILQ_FIRST(&phone->submissions);
    int64_t left_ms = submission->wait_until_ms - clock_steady_ms();
    (void)fd, (void)what;

    if (first && phone->sending) {
        call_hang_up(phone->call, CALL_FAILED);
        return;
    }
    if (first)
        phone->pausing = false;
    if (left_ms > 0)
        wake_after(submission, left_ms);
    else
        give_up(phone, submission, obstacle(phone));
    dialler_consider(phone);
}

static bool can_call(const struct phone *phone)
{
    return !phone->call && !phone->pausing && !STAILQ_EMPTY(&phone->submissions);
}

static const char *centre_number(const struct phone *phone, const struct submission *submission)
{
    const struct config *config = phone->exchange->config;
    const char *family = phone->terminal->family;
    if (*submission->centre)
        return submission->centre;
    for (size_t i = 0; i < config->access.count && !text_equal(config->centre.protocol, family);
         i++)
        if (text_equal(config->access.items[i].protocol, family))
            return config->access.items[i].number;
    return config->centre.number;
}

static bool is_adapter_of(const struct port *port, const struct phone *phone)
{
    return text_equal(port->name, phone->shown);
}

/* A port that is named after a telephone is its adapter, and the two use only each other. */
static bool may_use(const struct phone *phone, const struct port *port)
{
    const struct exchange *exchange = phone->exchange;

    for (size_t i = 0; i < exchange->port_count; i++)
        if (is_adapter_of(exchange->ports[i], phone))
            return exchange->ports[i] == port;
    return !isdigit((unsigned char)*port->name) && port_reaches(port, phone->shown);
}

/* False when no line is free. */
static bool dial(struct phone *phone)
{
    struct exchange *exchange = phone->exchange;
    struct submission *submission = STAILQ_FIRST(&phone->submissions);
    char centre[NUMBER_SIZE], called[NUMBER_SIZE];

    centre_number_first(centre_number(phone, submission), centre);
    if (submission->message.box >= 0)
        TEXT_FORMAT(called, "%s%d", centre, submission->message.box);
    else
        TEXT_COPY(called, centre);
    struct dial_order order = {
        .numbers = { submission->anonymous ? "" : phone->shown, called, submission->withheld },
        .ring_ms = RING_MS,
    };
    for (size_t i = 0; i < exchange->port_count && !phone->call; i++)
        if (may_use(phone, exchange->ports[i]))
            phone->call = port_dial(exchange->ports[i], &order, phone);
    if (!phone->call)
        return false;
    phone->sending = true;
    exchange->totals[TOTAL_CALLS_OUT]++;
    wake_after(submission, CALL_LIMIT_MS);
    return true;
}

void dialler_use_free_lines(struct exchange *exchange)
{
    for (struct phone *phone; (phone = TAILQ_FIRST(&exchange->wanting_line));) {
        if (can_call(phone) && !dial(phone))
            return;
        TAILQ_REMOVE(&exchange->wanting_line, phone, turn);
        phone->wants_line = false;
    }
}

void dialler_consider(struct phone *phone)
{
    if (can_call(phone) && !phone->wants_line) {
        TAILQ_INSERT_TAIL(&phone->exchange->wanting_line, phone, turn);
        phone->wants_line = true;
    }
    dialler_use_free_lines(phone->exchange);
}

enum smc_err dialler_send(struct phone *phone, struct submission *submission, struct fault *fault)
{
    if (phone->submission_count == DIALLER_QUEUE_MAX) {
        submission_free(submission);
        return fault_set(fault, SMC_ERR_FULL, NULL, "%d texts already wait at this telephone",
                         DIALLER_QUEUE_MAX);
    }
    submission->phone = phone;
    submission->timer = memory_checked(evtimer_new(phone->exchange->base, on_timer, submission));
    start_waiting(submission);
    wake_after(submission, phone->exchange->config->sim.send_wait.ms);
    STAILQ_INSERT_TAIL(&phone->submissions, submission, entry);
    phone->submission_count++;
    dialler_consider(phone);
    return SMC_OK;
}

void dialler_call_ended(struct phone *phone, enum call_cause cause, bool connected)
{
    struct submission *submission = STAILQ_FIRST(&phone->submissions);

    submission_note_call_end(submission, cause, connected,
                             phone->exchange->config->sim.send_attempts);
    if (submission->result != SUBMISSION_UNDER_WAY) {
        finish(phone, submission);
        return;
    }
    if (connected)
        start_waiting(submission);
    phone->pausing = true;
    wake_after(submission, REDIAL_PAUSE_MS);
}

void dialler_await_user(struct submission *submission)
{
    wake_after(submission, USER_PATIENCE_MS);
}

void dialler_abandon(struct phone *phone)
{
    for (struct submission *submission = STAILQ_FIRST(&phone->submissions), *next; submission;
         submission = next) {
        next = STAILQ_NEXT(submission, entry);
        give_up(phone, submission, "the exchange is stopping");
    }
}
