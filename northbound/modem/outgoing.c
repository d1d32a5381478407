#include "northbound/modem/outgoing.h"

#include <ctype.h>

#include "gateway/base/text.h"
#include "northbound/modem/setup.h"

static void finish(struct dialogue *d, const struct at_error *error)
{
    d->outgoing.len = 0;
    d->ops->sent(d->arg, d->outgoing.reference, error);
}

void modem_outgoing_abandon(struct dialogue *d, const char *why)
{
    struct at_error error = { .blame = AT_BLAME_MODEM,
                              .cause = d->outgoing.written ? CAUSE_NETWORK : CAUSE_POSTPONED };
    if (!d->outgoing.len)
        return;
    TEXT_FORMAT(error.text, "%s%s", d->outgoing.written ? "it may have been sent: " : "", why);
    finish(d, d->outgoing.reference == AT_NO_NUMBER ? &error : NULL);
}

/* The length leaves out the service centre's address. */
static void begin(struct dialogue *d)
{
    dialogue_command(d, "AT+CMGS=%zu", d->outgoing.len);
}

static void write_pdu(struct dialogue *d)
{
    char text[2 * TPDU_MAX + 4];
    struct writer out = WRITER_OVER(text, sizeof text);
    writer_text(&out, "00"); /* the SIM's own service centre */
    writer_hex(&out, d->outgoing.tpdu, d->outgoing.len);
    for (size_t i = 0; i < out.len; i++)
        text[i] = (char)toupper((unsigned char)text[i]);
    writer_text(&out, "\x1a");
    d->outgoing.written = true;
    d->deadline_ms = d->now_ms + d->settings->send_timeout.ms;
    d->ops->write(d->arg, text, out.len);
}

static void read_line(struct dialogue *d, const struct at_line *line)
{
    if (line->kind == AT_PROMPT && !d->outgoing.written) {
        write_pdu(d);
    } else if (at_is(line, "+CMGS") && d->outgoing.written) {
        int reference = at_number(line, 0);
        d->outgoing.reference = reference == AT_NO_NUMBER ? reference : reference & 0xff;
        d->deadline_ms = d->now_ms + d->settings->timeout.ms;
    }
}

static void end(struct dialogue *d, const struct at_error *error)
{
    static const struct dialogue_step still_waiting = { .line = read_line, .end = end };
    if (!error && !d->outgoing.written) {
        d->step = &still_waiting; /* that OK was not for this command */
        return;
    }
    if (error && error->blame != AT_BLAME_MESSAGE) {
        dialogue_complain(d, "%s: %s", d->command, error->text);
        /* A barred SIM looks well to the check, which therefore waits its usual time. */
        d->status.ready &= error->blame != AT_BLAME_MODEM;
        modem_setup_check(d, d->status.ready ? 0 : d->settings->poll.ms);
    }
    finish(d, error);
}

const struct dialogue_step *modem_outgoing_step(struct dialogue *d)
{
    static const struct dialogue_step sending = { NULL, begin, read_line, end };
    if (!d->status.ready)
        modem_outgoing_abandon(d, d->status.error);
    return d->outgoing.len && d->status.ready ? &sending : NULL;
}
