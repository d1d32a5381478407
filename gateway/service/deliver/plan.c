#include "gateway/service/deliver/plan.h"

#include "gateway/base/text.h"
#include "gateway/model/contact.h"
#include "gateway/numbering/extension.h"
#include "gateway/service/deliver/speech.h"
#include "gateway/service/deliver/way_choice.h"
#include "gateway/sms/audience.h"

enum { REPLAN_WITH_CHOICE_MS = 1000, REPLAN_MS = 30 * 1000, REPLAN_MAX_MS = 10 * 60 * 1000 };

/* A message that has been transferred this often stays where it is. */
enum { TRANSFERS_MAX = 5 };

static struct plan end(enum cause cause)
{
    return (struct plan){ .action = PLAN_END, .cause = cause };
}

/* A message is planned again while it waits, in case its way goes down or another comes up:
 * ever more seldom, so that a backlog costs little. */
static int64_t next_look_ms(const struct situation *s, int64_t least_ms)
{
    int64_t wait_ms = (s->now_ms - s->message->created_ms) / 4;
    wait_ms = wait_ms < least_ms ? least_ms : wait_ms > REPLAN_MAX_MS ? REPLAN_MAX_MS : wait_ms;
    return s->now_ms + wait_ms;
}

static struct plan call(const struct situation *s, enum channel channel)
{
    const struct message *message = s->message;
    int box =
        message->recipient_box == BOX_NONE ? s->config->centre.default_box : message->recipient_box;
    return (struct plan){
        .action = PLAN_QUEUE,
        .until_ms = message->turn       ? next_look_ms(s, REPLAN_WITH_CHOICE_MS)
                    : s->lines_are_down ? next_look_ms(s, REPLAN_MS)
                                        : message->expires_ms,
        .channel = channel,
        .target = message->recipient,
        .box = channel == CHANNEL_TEXT ? box : BOX_NONE,
        .group = s->way ? s->way->name : PEER_DEFAULT_GROUP,
    };
}

/* Puts off a plan to queue the message until these hours, or ends it when they do. */
static struct plan within_hours(const struct situation *s, struct plan plan,
                                struct config_hours hours)
{
    struct speech_window window = speech_window_at(hours, s->now_ms, s->utc_offset_s);
    if (window.open) {
        if (window.changes_ms < plan.until_ms)
            plan.until_ms = window.changes_ms;
        return plan;
    }
    /* Not all night at once: the clocks, the settings or the line's record may change. */
    int64_t soon_ms = s->now_ms + REPLAN_MAX_MS;
    return (struct plan){ .action = PLAN_WAIT,
                          .until_ms = window.changes_ms < soon_ms ? window.changes_ms : soon_ms };
}

static struct plan plan_speech(const struct situation *s)
{
    if (s->line->protected || !speech_suits(s->config, s->message))
        return end(speech_denied_cause(s->message));
    struct plan plan = call(s, CHANNEL_VOICE);
    return s->message->urgent ? plan : within_hours(s, plan, s->config->speech.hours);
}

static bool is_unwanted_advertising(const struct situation *s)
{
    if (s->message->advertising == ADVERTISING_OPERATOR)
        return s->line->advertising == ACCEPT_NO_ADS;
    return s->message->advertising != ADVERTISING_NONE && s->line->advertising != ACCEPT_ALL_ADS;
}

/* There is no number to reply to. */
static bool is_anonymous(const struct situation *s)
{
    const char *sender = s->message->sender;
    return !*sender || dialplan_kind(&s->config->dialplan, sender) == NUMBER_NAME;
}

/* A subscriber's wishes hold on every route. False when none of them concerns this message. */
static bool obey_wishes(const struct situation *s, struct plan *out)
{
    const struct subscriber *line = s->line;
    /* Reports and answers were asked for from this very line, and a fax is not a text. */
    bool is_text = s->message->kind == KIND_TEXT && s->message->medium != CHANNEL_FAX;
    if (s->opted_out)
        *out = end(CAUSE_OPTED_OUT);
    else if (is_unwanted_advertising(s))
        *out = end(CAUSE_ADVERTISING);
    else if (s->message->kind == KIND_TEXT && blocked_has(&line->blocked, s->message->sender))
        *out = end(CAUSE_BLOCKED);
    else if (is_text && line->suspended)
        *out = end(CAUSE_SUSPENDED);
    else if (is_text && line->refuse_anonymous && is_anonymous(s))
        *out = end(CAUSE_ANONYMOUS);
    else if (is_text && *line->transfer.address && s->message->transfers < TRANSFERS_MAX)
        *out = (struct plan){ .action = PLAN_TRANSFER };
    else
        return false;
    return true;
}

/* A range may cover an emergency number, and a forged caller ID may enrol one. */
static bool would_raise_an_alarm(const struct situation *s)
{
    bool is_meant = s->line->has_sip_login || (s->route && s->route->exact);
    return !is_meant && number_is_emergency(&s->config->dialplan, s->message->recipient);
}

static struct plan plan_for_line(const struct situation *s)
{
    if (would_raise_an_alarm(s))
        return end(CAUSE_SHORT_NUMBER);
    if (s->message->medium == CHANNEL_FAX)
        return call(s, CHANNEL_FAX);
    return speech_is_needed(s->message, s->line) ? plan_speech(s) : call(s, CHANNEL_TEXT);
}

static struct plan plan_for_mail(const struct situation *s)
{
    if (!*s->config->mail.relay.host)
        return end(CAUSE_NO_MAIL_RELAY);
    return (struct plan){ .action = PLAN_QUEUE,
                          .until_ms = s->message->expires_ms,
                          .channel = CHANNEL_MAIL,
                          .target = s->message->recipient,
                          .box = BOX_NONE };
}

static struct plan plan_for_peer(const struct situation *s, enum channel channel, const char *peer,
                                 int64_t least_ms)
{
    return (struct plan){ .action = PLAN_QUEUE,
                          .until_ms = next_look_ms(s, least_ms),
                          .channel = channel,
                          .target = peer,
                          .box = BOX_NONE };
}

/* With no route, our lines take subscribers, extensions and the country's fixed numbers. */
static struct plan plan_without_route(const struct situation *s)
{
    const struct config_dialplan *plan = &s->config->dialplan;
    if (speech_line_has_telephone(s->message, s->line) ||
        number_is_on_lines(plan, s->message->recipient))
        return plan_for_line(s);
    return end(dialplan_kind(plan, s->message->recipient) == NUMBER_SHORT ? CAUSE_SHORT_NUMBER
                                                                          : CAUSE_NO_ROUTE);
}

static struct plan choose_way(const struct situation *s)
{
    if (s->message->medium == CHANNEL_MAIL)
        return plan_for_mail(s);
    if (message_needs_no_route(s->message))
        return (struct plan){ .action = PLAN_INBOX };
    if (!s->route && !s->way)
        return plan_without_route(s);
    if (s->way && s->way->kind == PEER_LINES)
        return plan_for_line(s);
    if (way_choice_needs_a_line(s->message))
        return end(CAUSE_INCOMPATIBLE);
    if (!s->way)
        return (struct plan){ .action = PLAN_INBOX };
    return plan_for_peer(s, peer_channel(s->way->kind), s->way->name,
                         s->message->turn ? REPLAN_WITH_CHOICE_MS : REPLAN_MS);
}

/* Whether the far end is given TP-PID, TP-DCS and the header, and so can keep the text unseen. */
static bool keeps_the_tpdu(const struct situation *s, enum channel channel)
{
    return channel == CHANNEL_SMPP || channel == CHANNEL_MODEM ||
           (channel == CHANNEL_TEXT && text_equal(s->line->protocol, "p1"));
}

struct plan plan_message(const struct situation *s)
{
    if (s->now_ms >= s->message->expires_ms)
        return end(CAUSE_EXPIRED);
    if (s->message->cause == CAUSE_BARRED || s->message->cause == CAUSE_OVER_LIMIT ||
        s->message->cause == CAUSE_NO_CREDIT)
        return end(s->message->cause);
    if (s->now_ms < s->message->send_at_ms)
        return (struct plan){ .action = PLAN_WAIT, .until_ms = s->message->send_at_ms };
    if (s->message->kind == KIND_RECEIPT || s->message->kind == KIND_FORWARD)
        return plan_for_peer(s, CHANNEL_SMPP, s->message->target, REPLAN_MAX_MS);
    if (contact_is_command(s->config, s->message))
        return (struct plan){ .action = PLAN_COMMAND };
    struct plan plan;
    if (!obey_wishes(s, &plan))
        plan = choose_way(s);
    if (plan.action == PLAN_QUEUE && !keeps_the_tpdu(s, plan.channel) &&
        audience_is_terminal(s->message->pid, &s->message->body))
        return end(CAUSE_INCOMPATIBLE);
    if (s->quiet_hours && (plan.action == PLAN_QUEUE || plan.action == PLAN_TRANSFER))
        return within_hours(
            s, plan,
            (struct config_hours){ s->quiet_hours->until_minute, s->quiet_hours->from_minute });
    return plan;
}
