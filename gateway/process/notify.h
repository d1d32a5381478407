/* notify.h - systemd's sd_notify protocol, which `smcgw up` also speaks with its children.
 * Without NOTIFY_SOCKET nothing is sent. Main thread only. */
#pragma once

struct event;
struct event_base;

/* state is such as "READY=1". */
void notify_send(const char *state);

/* If this process was asked to feed a watchdog, returns the timer that does; otherwise NULL.
 * It takes the request out of the environment, so call it before any thread or child starts. */
struct event *notify_watchdog_new(struct event_base *base);
