/* call.c - the life of a call on a span, whatever the signalling. */
#include <event2/event.h>
#include <stdlib.h>

#include "channels/drivers/dahdi/span.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"

enum {
    CLEARING_MS = 10000, /* Q.931's own timers would hold the channel for 38 s */
    STALLED_CHECKS = 15,
};

static void release(struct span_call *call)
{
    span_call_clearing(call, call->cause);
    call->span->signalling->release(call);
}

static void carry_out_hang_up(struct span_call *call)
{
    switch (call->state) {
    case SPAN_CALL_WANTED:
        span_call_finish(call);
        break;
    case SPAN_CALL_TALKING:
        call->state = SPAN_CALL_DRAINING;
        break;
    case SPAN_CALL_DRAINING:
    case SPAN_CALL_CLEARING:
        break;
    default:
        release(call);
    }
}

static void on_wake(evutil_socket_t fd, short what, void *arg)
{
    struct span_call *call = arg;
    const struct signalling *signalling = call->span->signalling;
    (void)fd, (void)what;

    if (!call->line) {
        span_call_finish(call);
    } else if (call->hang_up_wanted) {
        carry_out_hang_up(call);
    } else if (call->state == SPAN_CALL_WANTED) {
        call->state = SPAN_CALL_DIALLED;
        if (signalling->dial)
            signalling->dial(call);
    } else if (call->state == SPAN_CALL_OFFERED) {
        if (signalling->alert)
            signalling->alert(call);
        if (call->answer_wanted) {
            call->state = SPAN_CALL_ANSWERING;
            span_call_wait(call, call->span->settings->answer_delay.ms);
        }
    }
}

static void on_timer(evutil_socket_t fd, short what, void *arg)
{
    struct span_call *call = arg;
    (void)fd, (void)what;

    if (call->state == SPAN_CALL_DIALLED)
        span_call_hang_up(&call->call, CALL_NO_ANSWER);
    else if (call->state == SPAN_CALL_DIGITS)
        call->span->signalling->digits_ended(call);
    else if (call->state == SPAN_CALL_ANSWERING && !call->hang_up_wanted)
        call->span->signalling->answer(call);
    else if (call->state == SPAN_CALL_CLEARING)
        span_call_abandon(call, "clearing unanswered");
}

static struct span_call *create(struct span *span, struct line *line, enum span_call_state state)
{
    struct span_call *call = MEMORY_NEW(struct span_call);
    call->call.port = &span->port;
    call->span = span;
    call->line = line;
    call->state = state;
    call->wake = memory_checked(evtimer_new(span->setup.base, on_wake, call));
    call->timer = memory_checked(evtimer_new(span->setup.base, on_timer, call));
    LIST_INSERT_HEAD(&span->calls, call, link);
    if (line)
        line->call = call;
    span_review(span);
    return call;
}

static void wake(struct span_call *call)
{
    event_active(call->wake, 0, 0);
}

struct call *span_call_dial(struct port *port, const struct dial_order *order, void *user)
{
    struct span *span = CONTAINER_OF(port, struct span, port);
    const struct call_numbers *numbers = &order->numbers;
    enum call_cause refusal = CALL_NORMAL;
    struct line *line = NULL;

    if (!port_status(port).free_to_dial)
        return NULL;
    if (!number_is_dialable(numbers->called))
        refusal = CALL_UNASSIGNED;
    else if (*numbers->calling && !number_is_dialable(numbers->calling))
        refusal = CALL_FAILED;
    else
        line = span->signalling->choose(span, numbers, &refusal);
    if (!line && refusal == CALL_NORMAL)
        return NULL;

    struct span_call *call = create(span, line, SPAN_CALL_WANTED);
    call->call.user = user;
    call->outgoing = call->known_to_host = true;
    call->cause = refusal;
    call->ring_ms = order->ring_ms;
    call->withheld = numbers->withheld;
    TEXT_COPY(call->calling, numbers->calling);
    TEXT_COPY(call->called, numbers->called);
    wake(call);
    return &call->call;
}

struct span_call *span_call_incoming(struct line *line)
{
    return create(line->span, line, SPAN_CALL_DIGITS);
}

void span_call_offer(struct span_call *call)
{
    struct call_numbers numbers = { call->calling, call->called, call->withheld };
    call->state = SPAN_CALL_OFFERED;
    call->known_to_host = true;
    evtimer_del(call->timer);
    wake(call);
    call->span->setup.host->incoming(call->span->setup.arg, &call->call, &numbers);
}

void span_call_answer(struct call *public)
{
    struct span_call *call = CONTAINER_OF(public, struct span_call, call);
    call->answer_wanted = true;
    wake(call);
}

void span_call_hang_up(struct call *public, enum call_cause cause)
{
    struct span_call *call = CONTAINER_OF(public, struct span_call, call);
    if (call->hang_up_wanted || call->state == SPAN_CALL_CLEARING)
        return;
    call->hang_up_wanted = true;
    call->cause = cause;
    wake(call);
}

void span_call_connected(struct span_call *call)
{
    call->state = SPAN_CALL_TALKING;
    call->answered = true;
    evtimer_del(call->timer);
    voice_listen(&call->line->voice, true);
    voice_begin_sending(&call->line->voice);
    if (!call->hang_up_wanted)
        call->span->setup.host->answered(&call->call);
}

void span_call_heard(struct span_call *call, const int16_t *block)
{
    struct voice *voice = &call->line->voice;

    if (call->state == SPAN_CALL_TALKING && !call->hang_up_wanted) {
        int16_t out[DRIVER_BLOCK_SAMPLES] = { 0 };
        call->span->setup.host->audio(&call->call, block, out);
        voice_send(voice, out);
    } else if (call->state == SPAN_CALL_DRAINING && !voice->playing) {
        if (call->quiet_ms >= call->span->settings->hang_up_delay.ms)
            release(call);
        else
            call->quiet_ms += VOICE_BLOCK_MS;
    }
}

bool span_call_stalled(struct span_call *call)
{
    const struct voice *voice = &call->line->voice;
    if (!voice->listening || voice->blocks_heard != call->blocks_at_check)
        call->checks_without_audio = 0;
    call->blocks_at_check = voice->blocks_heard;
    return ++call->checks_without_audio > STALLED_CHECKS;
}

void span_call_wait(struct span_call *call, int64_t ms)
{
    timer_start(call->timer, ms);
}

void span_call_clearing(struct span_call *call, enum call_cause cause)
{
    if (call->state == SPAN_CALL_CLEARING)
        return;
    if (!call->hang_up_wanted)
        call->cause = cause;
    call->state = SPAN_CALL_CLEARING;
    span_call_wait(call, CLEARING_MS);
}

void span_call_finish(struct span_call *call)
{
    struct span *span = call->span;

    /* After glare the line has a new call already. */
    if (call->line && call->line->call == call)
        call->line->call = NULL;
    LIST_REMOVE(call, link);
    call->state = SPAN_CALL_CLEARING;
    if (call->known_to_host)
        span->setup.host->ended(&call->call, call->cause, call->detail);
    event_free(call->wake);
    event_free(call->timer);
    free(call);
    span->news = true;
    span_review(span);
}

void span_call_end(struct span_call *call, enum call_cause cause)
{
    span_call_clearing(call, cause);
    span_call_finish(call);
}

void span_call_abandon(struct span_call *call, const char *detail)
{
    /* Such a call may leave no attempt, and a span that is down has said why already. */
    if (!*call->span->down)
        log_warning("call abandoned", LOG_TEXT("span", call->span->port.name),
                    LOG_TEXT("why", detail));
    if (call->state != SPAN_CALL_WANTED)
        call->span->signalling->abandon(call);
    call->cause = CALL_PORT_DOWN;
    TEXT_COPY(call->detail, detail);
    span_call_finish(call);
}
