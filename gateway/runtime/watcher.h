/* watcher.h - wakes an event loop when another process announces a topic. One a process. */
#pragma once
#include "gateway/store/store.h"

struct event_base;
struct watcher;

struct watcher *watcher_new(struct event_base *base);
void watcher_free(struct watcher *watcher);

/* wake runs on the loop after each announcement, whenever some may have been missed, and
 * every few seconds as a safety net. Several announcements can give one call. */
void watcher_add(struct watcher *watcher, enum topic topic, void (*wake)(void *arg), void *arg);
