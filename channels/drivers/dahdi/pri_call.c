/* pri_call.c - Q.931 calls through libpri, on either side of the line. */
#include <string.h>

#include "channels/drivers/dahdi/pri.h"
#include "channels/drivers/q850.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { ANY_CHANNEL = 0xff };

static struct pri_link *link_of(const struct span_call *call)
{
    return call->span->state;
}

static struct span_call *find_call(struct pri_link *link, const q931_call *q931)
{
    for (size_t i = 0; q931 && i < link->span->layout.count; i++) {
        struct span_call *call = link->span->lines[i].call;
        if (call && call->q931 == q931)
            return call;
    }
    return NULL;
}

/* The two sides hunt from opposite ends, so that they seldom pick the same channel. */
static struct line *hunt(struct pri_link *link)
{
    size_t count = link->span->layout.count;
    for (size_t i = 0; i < count; i++) {
        struct line *line = &link->span->lines[link->network ? i : count - 1 - i];
        if (!line->call && !line->barred)
            return line;
    }
    return NULL;
}

struct line *pri_call_choose(struct span *span, const struct call_numbers *numbers,
                             enum call_cause *refusal)
{
    (void)numbers;
    *refusal = CALL_NORMAL;
    return hunt(span->state);
}

void pri_call_dial(struct span_call *call)
{
    struct pri_link *link = link_of(call);
    const struct config_span *settings = call->span->settings;
    const struct voice *voice = &call->line->voice;
    struct pri_sr *setup = memory_checked(pri_sr_new());
    int plan;

    pri_sr_set_channel(setup, voice->timeslot, 1, 0);
    pri_sr_set_bearer(setup, PRI_TRANS_CAP_3_1K_AUDIO,
                      voice->alaw ? PRI_LAYER_1_ALAW : PRI_LAYER_1_ULAW);
    char *digits = (char *)number_to_isdn(settings, call->called, &plan);
    pri_sr_set_called(setup, digits, plan, 1);
    digits = (char *)number_to_isdn(settings, call->calling, &plan);
    if (*digits || call->withheld)
        pri_sr_set_caller(setup, digits, NULL, plan,
                          call->withheld ? PRES_PROHIB_USER_NUMBER_NOT_SCREENED
                                         : PRES_ALLOWED_USER_NUMBER_NOT_SCREENED);

    call->q931 = pri_new_call(link->pri);
    bool sent = call->q931 && pri_setup(link->pri, call->q931, setup) == 0;
    pri_sr_free(setup);
    if (sent)
        span_call_wait(call, settings->setup_timeout.ms);
    else
        span_call_abandon(call, "SETUP not sent");
    pri_link_reschedule(link);
}

void pri_call_alert(struct span_call *call)
{
    if (call->ringing)
        return;
    call->ringing = true;
    pri_acknowledge(link_of(call)->pri, call->q931, call->line->voice.timeslot, 0);
    pri_link_reschedule(link_of(call));
}

void pri_call_answer(struct span_call *call)
{
    pri_answer(link_of(call)->pri, call->q931, call->line->voice.timeslot, 0);
    pri_link_reschedule(link_of(call));
    span_call_connected(call);
}

void pri_call_release(struct span_call *call)
{
    /* For some causes libpri would forget an unanswered SETUP at once, with no event to follow. */
    int q850 = call->outgoing && !call->answered ? PRI_CAUSE_NORMAL_CLEARING
                                                 : q850_from_cause(call->cause);
    voice_listen(&call->line->voice, false);
    pri_hangup(link_of(call)->pri, call->q931, q850);
    pri_link_reschedule(link_of(call));
}

void pri_call_abandon(struct span_call *call)
{
    struct pri_link *link = link_of(call);
    voice_listen(&call->line->voice, false);
    if (call->q931)
        pri_destroycall(link->pri, call->q931);
    pri_link_want_restart(link, call->line, true);
}

static void report_refusal(struct span *span, const char *calling, const char *called,
                           enum call_refusal why)
{
    port_refuse(span->setup.host, span->setup.arg, &span->port,
                &(struct call_numbers){ .calling = calling, .called = called }, why);
}

/* Without CALL PROCEEDING first, libpri would never send a refusal such as "busy". */
void pri_call_digits_ended(struct span_call *call)
{
    const struct config_span *settings = call->span->settings;
    char number[NUMBER_SIZE];

    pri_proceeding(link_of(call)->pri, call->q931, call->line->voice.timeslot, 0);
    pri_link_reschedule(link_of(call));
    if (number_from_isdn(settings, call->called, call->called_plan, number) &&
        TEXT_FORMAT(call->called, "%s%s", *number == '+' ? "" : settings->called_prefix, number)) {
        span_call_offer(call);
        return;
    }
    report_refusal(call->span, call->calling, call->called, REFUSAL_UNKNOWN_NUMBER);
    span_call_hang_up(&call->call, CALL_UNASSIGNED);
}

/* Overlap receiving, Q.931 5.2.4. */
static void take_digits(struct span_call *call, const char *digits, bool complete)
{
    size_t len = strlen(call->called);
    if (!text_copy(call->called + len, sizeof call->called - len, digits)) {
        TEXT_COPY(call->called, "too long");
        complete = true;
    }
    if (complete)
        pri_call_digits_ended(call);
    else
        span_call_wait(call, call->span->settings->digit_timeout.ms);
}

/* Q.931 5.7: when both sides pick one channel at once, the network's call goes ahead. */
static bool yields_to_peer(const struct pri_link *link, const struct span_call *ours)
{
    return ours->state == SPAN_CALL_WANTED ||
           (!link->network && ours->state == SPAN_CALL_DIALLED && !ours->acknowledged);
}

/* NULL with the cause for refusing. */
static struct line *line_for_setup(struct pri_link *link, const pri_event_ring *setup, int *q850)
{
    bool any = setup->channel < 0 || (setup->channel & 0xff) == ANY_CHANNEL;
    struct line *line = pri_link_line(link, setup->channel);

    if (setup->ctype != PRI_TRANS_CAP_SPEECH && setup->ctype != PRI_TRANS_CAP_3_1K_AUDIO) {
        *q850 = PRI_CAUSE_INCOMPATIBLE_DESTINATION;
        return NULL;
    }
    if (line && line != link->restarting && (!line->call || yields_to_peer(link, line->call)))
        return line;
    if (any || setup->flexible) {
        *q850 = PRI_CAUSE_NORMAL_CIRCUIT_CONGESTION;
        return hunt(link);
    }
    *q850 = line ? PRI_CAUSE_REQUESTED_CHAN_UNAVAIL : PRI_CAUSE_IDENTIFIED_CHANNEL_NOTEXIST;
    return NULL;
}

static void give_way(struct pri_link *link, struct span_call *ours)
{
    if (ours->q931)
        pri_hangup(link->pri, ours->q931, PRI_CAUSE_REQUESTED_CHAN_UNAVAIL);
    TEXT_COPY(ours->detail, "glare");
    span_call_end(ours, CALL_PORT_DOWN);
}

static void on_setup(struct pri_link *link, const pri_event_ring *setup)
{
    const struct config_span *settings = link->span->settings;
    int q850 = PRI_CAUSE_REQUESTED_CHAN_UNAVAIL;

    if (find_call(link, setup->call))
        return;
    if (*link->span->down) /* an alarm may have ended since the last look */
        span_check(link->span);
    struct line *line = *link->span->down ? NULL : line_for_setup(link, setup, &q850);
    if (!line) {
        report_refusal(link->span, setup->callingnum, setup->callednum,
                       *link->span->down                            ? REFUSAL_PORT_DOWN
                       : q850 == PRI_CAUSE_INCOMPATIBLE_DESTINATION ? REFUSAL_MEDIA
                                                                    : REFUSAL_NO_CHANNEL);
        pri_hangup(link->pri, setup->call, q850);
        return;
    }

    struct span_call *ours = line->call, *call = span_call_incoming(line);
    if (ours)
        give_way(link, ours);
    pri_link_want_restart(link, line, false);
    call->q931 = setup->call;
    call->called_plan = setup->calledplan;
    call->withheld = (setup->callingpres & PRI_PRES_RESTRICTION) == PRI_PRES_RESTRICTED;
    number_from_isdn(settings, setup->callingnum, setup->callingplan, call->calling);

    bool complete = setup->complete || (!settings->overlap && *setup->callednum);
    if (!complete)
        pri_setup_ack(link->pri, call->q931, line->voice.timeslot, 0, 0);
    take_digits(call, setup->callednum, complete);
}

static void on_digits(struct span_call *call, const char *digits, bool complete)
{
    if (call && call->state == SPAN_CALL_DIGITS && !call->hang_up_wanted)
        take_digits(call, digits, complete);
}

/* The time for ringing runs from ALERTING, however long the network took to get there. */
static void on_progress(struct span_call *call, bool ringing)
{
    if (!call || call->state != SPAN_CALL_DIALLED)
        return;
    call->acknowledged = true;
    if (ringing && !call->ringing) {
        call->ringing = true;
        span_call_wait(call, call->ring_ms);
    }
}

static void note_clearing(struct span_call *call, int q850)
{
    if (call->state == SPAN_CALL_TALKING) /* the peer's last words may be unread */
        voice_catch_up(&call->line->voice);
    voice_listen(&call->line->voice, false);
    if (call->state == SPAN_CALL_CLEARING)
        return;

    enum call_cause cause = q850_to_cause(q850, call->answered);
    /* libpri's way of saying that our SETUP met with silence (T303). */
    if (call->outgoing && !call->acknowledged &&
        (q850 == PRI_CAUSE_NO_USER_RESPONSE || q850 == PRI_CAUSE_RECOVERY_ON_TIMER_EXPIRE))
        cause = CALL_PORT_DOWN;
    if (cause == CALL_PORT_DOWN)
        pri_link_avoid(link_of(call), call->line);
    if (q850 > 0)
        TEXT_FORMAT(call->detail, "Q.850 %d", q850);
    span_call_clearing(call, q850 > 0 || !call->answered ? cause : CALL_NORMAL);
}

/* HANGUP_REQ is the peer's DISCONNECT, and HANGUP its RELEASE or RELEASE COMPLETE: both want
 * pri_hangup. HANGUP_ACK ends a clearing that we answered. */
static void on_hang_up(struct pri_link *link, const pri_event_hangup *event)
{
    struct span_call *call = find_call(link, event->call);

    if (call)
        note_clearing(call, event->cause);
    if (event->e != PRI_EVENT_HANGUP_ACK && event->call)
        pri_hangup(link->pri, event->call,
                   event->cause > 0 ? event->cause : PRI_CAUSE_NORMAL_CLEARING);
    if (call && event->e != PRI_EVENT_HANGUP_REQ)
        span_call_finish(call);
}

static void on_answer(struct span_call *call)
{
    on_progress(call, false);
    if (call && call->state == SPAN_CALL_DIALLED)
        span_call_connected(call);
}

void pri_call_event(struct pri_link *link, pri_event *event)
{
    switch (event->e) {
    case PRI_EVENT_RING:
        on_setup(link, &event->ring);
        break;
    case PRI_EVENT_INFO_RECEIVED:
        on_digits(find_call(link, event->ring.call), event->ring.callednum, event->ring.complete);
        break;
    case PRI_EVENT_KEYPAD_DIGIT:
        on_digits(find_call(link, event->digit.call), event->digit.digits, false);
        break;
    case PRI_EVENT_SETUP_ACK:
        on_progress(find_call(link, event->setup_ack.call), false);
        break;
    case PRI_EVENT_PROCEEDING:
    case PRI_EVENT_PROGRESS:
        on_progress(find_call(link, event->proceeding.call), false);
        break;
    case PRI_EVENT_RINGING:
        on_progress(find_call(link, event->ringing.call), true);
        break;
    case PRI_EVENT_ANSWER:
        on_answer(find_call(link, event->answer.call));
        break;
    case PRI_EVENT_HANGUP_REQ:
    case PRI_EVENT_HANGUP:
    case PRI_EVENT_HANGUP_ACK:
        on_hang_up(link, &event->hangup);
        break;
    default:
        break;
    }
}
