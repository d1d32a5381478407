#include "northbound/modem/dialogue.h"

#include "gateway/base/text.h"
#include "northbound/modem/inbox.h"
#include "northbound/modem/outgoing.h"
#include "northbound/modem/setup.h"

enum { WAKE_MS = 50 };

static void tell_changes(struct dialogue *d)
{
    const struct modem_status *now = &d->status, *told = &d->told;
    if (now->ready == told->ready && now->signal_dbm == told->signal_dbm &&
        now->registration == told->registration && text_equal(now->network, told->network) &&
        text_equal(now->error, told->error))
        return;
    d->told = *now;
    d->ops->changed(d->arg);
}

void dialogue_start(struct dialogue *d, const struct config_modem *settings,
                    const struct dialogue_ops *ops, void *arg, int64_t now_ms)
{
    *d = (struct dialogue){ .status = { .registration = "unknown" },
                            .settings = settings,
                            .ops = ops,
                            .arg = arg,
                            .now_ms = now_ms };
    d->told = d->status;
    /* An earlier run may have left the modem at its prompt. Escape cancels that PDU, and the
     * pause lets its answer, and any other that is late, go by. */
    ops->write(arg, "\x1b", 1);
    modem_setup_begin(d, WAKE_MS);
}

void dialogue_end(struct dialogue *d, const char *why)
{
    if (d->over)
        return;
    d->over = true;
    d->step = NULL;
    d->status = (struct modem_status){ .registration = "unknown" };
    dialogue_complain(d, "%s", why);
    tell_changes(d);
    modem_outgoing_abandon(d, why);
}

static void begin_next_step(struct dialogue *d)
{
    const struct dialogue_step *step = modem_setup_step(d);
    if (!step && d->setup.done)
        step = modem_inbox_step(d);
    if (!step)
        step = modem_outgoing_step(d);
    if (!step)
        return;
    d->step = step;
    d->deadline_ms = d->now_ms + d->settings->timeout.ms;
    if (step->command)
        dialogue_command(d, "%s", step->command);
    if (step->begin)
        step->begin(d);
}

static void take_line(struct dialogue *d, const struct at_line *line)
{
    const struct dialogue_step *step = d->step;
    if (line->kind == AT_ECHO || modem_inbox_notice(d, line))
        return;
    if (step && (line->kind == AT_OK || line->kind == AT_ERROR)) {
        struct at_error error = at_error_of(line);
        d->step = NULL;
        step->end(d, line->kind == AT_ERROR ? &error : NULL);
        return;
    }
    modem_setup_notice(d, line);
    if (step && step->line)
        step->line(d, line);
}

void dialogue_feed(struct dialogue *d, struct reader input, int64_t now_ms)
{
    struct at_line line;
    d->now_ms = now_ms;
    while (!d->over && at_split(&d->splitter, &input, &line))
        take_line(d, &line);
    tell_changes(d);
}

static void give_up(struct dialogue *d)
{
    char why[80];
    TEXT_FORMAT(why, "the modem does not answer %s", d->command);
    dialogue_end(d, why);
    d->ops->silent(d->arg);
}

int64_t dialogue_advance(struct dialogue *d, int64_t now_ms)
{
    d->now_ms = now_ms;
    if (d->step && now_ms >= d->deadline_ms)
        give_up(d);
    if (d->over)
        return INT64_MAX;
    if (!d->step)
        begin_next_step(d);
    tell_changes(d);
    if (d->step)
        return d->deadline_ms;
    bool sweeps_first = d->setup.done && d->inbox.sweep_at_ms < d->next_at_ms;
    return sweeps_first ? d->inbox.sweep_at_ms : d->next_at_ms;
}

void dialogue_send(struct dialogue *d, const uint8_t *tpdu, size_t len)
{
    d->outgoing = (struct dialogue_outgoing){ .len = len, .reference = AT_NO_NUMBER };
    memcpy(d->outgoing.tpdu, tpdu, len);
}

void dialogue_release(struct dialogue *d, unsigned ticket, bool committed)
{
    modem_inbox_release(d, ticket, committed);
}

void dialogue_answer_pin(struct dialogue *d, bool may_try)
{
    modem_setup_answer_pin(d, may_try);
}
