#include "gateway/service/plan.h"

static struct plan end(enum cause cause)
{
    return (struct plan){ .action = PLAN_END, .cause = cause };
}

static struct plan plan_for_line(const struct situation *s)
{
    const struct message *message = s->message;
    if (s->line->suspended)
        return end(CAUSE_SUSPENDED);
    if (!s->line->subscribed || !s->line->clip)
        return end(CAUSE_NOT_SUBSCRIBED);
    return (struct plan){
        .action = PLAN_QUEUE,
        .until_ms = message->expires_ms,
        .channel = CHANNEL_TEXT,
        .target = message->recipient,
        .box = message->recipient_box == BOX_NONE ? s->config->centre.default_box
                                                  : message->recipient_box,
        .group = s->route && *s->route->target ? s->route->target : "default",
    };
}

/* With no route, our lines take subscribers and the country's fixed numbers. */
static struct plan plan_without_route(const struct situation *s)
{
    enum number_kind kind = dialplan_kind(&s->config->dialplan, s->message->recipient);
    if (s->line->subscribed || kind == NUMBER_FIXED)
        return plan_for_line(s);
    return end(kind == NUMBER_SHORT ? CAUSE_SHORT_NUMBER : CAUSE_NO_ROUTE);
}

struct plan plan_message(const struct situation *s)
{
    if (s->now_ms >= s->message->expires_ms)
        return end(CAUSE_EXPIRED);
    if (s->now_ms < s->message->send_at_ms)
        return (struct plan){ .action = PLAN_WAIT, .until_ms = s->message->send_at_ms };
    if (!s->route)
        return plan_without_route(s);
    if (s->route->kind == ROUTE_INBOX)
        return (struct plan){ .action = PLAN_INBOX };
    return plan_for_line(s);
}
