/* timer.h - libevent's time-outs, in the milliseconds that the rest of the code uses. */
#pragma once
#include <event2/event.h>
#include <stdbool.h>
#include <stdint.h>

#define TIMER_AFTER_MS(ms)                                                                         \
    (&(struct timeval){ (time_t)((ms) / 1000), (suseconds_t)((ms) % 1000 * 1000) })

/* Replaces any time-out that the event had. */
static inline void timer_start(struct event *event, int64_t ms)
{
    event_add(event, TIMER_AFTER_MS(ms));
}

/* Runs the callback once after the delay, and cannot be cancelled. */
static inline bool timer_once(struct event_base *base, int64_t ms, event_callback_fn run, void *arg)
{
    return event_base_once(base, -1, EV_TIMEOUT, run, arg, TIMER_AFTER_MS(ms)) == 0;
}
