#include "gateway/runtime/watcher.h"

#include <event2/event.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "gateway/base/memory.h"
#include "gateway/process/process.h"

enum { SAFETY_POLL_S = 2, RECONNECT_MS = 500 };

struct watch {
    enum topic topic;
    void (*wake)(void *arg);
    void *arg;
};

struct watcher {
    struct watch *watches;
    size_t count;
    struct event *event, *safety_net;
    pthread_t thread;
    int interrupt_fd;
    atomic_uint wanted, announced;
    atomic_bool stopping;
};

static void *listen_for_topics(void *arg)
{
    struct watcher *watcher = arg;
    struct store *store = store_new();
    while (!watcher->stopping) {
        unsigned topics = store_listen(store, process_config(), watcher->wanted,
                                       watcher->interrupt_fd, RECONNECT_MS);
        if (topics) {
            watcher->announced |= topics;
            event_active(watcher->event, EV_READ, 0);
        } else {
            eventfd_read(watcher->interrupt_fd, &(eventfd_t){ 0 });
        }
    }
    store_free(store);
    return NULL;
}

static void wake_watches(evutil_socket_t fd, short what, void *arg)
{
    (void)fd;
    struct watcher *watcher = arg;
    unsigned topics = atomic_exchange(&watcher->announced, 0);
    for (size_t i = 0; i < watcher->count; i++)
        if (what & EV_TIMEOUT || topics & 1u << watcher->watches[i].topic)
            watcher->watches[i].wake(watcher->watches[i].arg);
}

struct watcher *watcher_new(struct event_base *base)
{
    struct watcher *watcher = MEMORY_NEW(struct watcher);
    watcher->event = memory_checked(event_new(base, -1, 0, wake_watches, watcher));
    watcher->safety_net = memory_checked(event_new(base, -1, EV_PERSIST, wake_watches, watcher));
    event_add(watcher->safety_net, &(struct timeval){ .tv_sec = SAFETY_POLL_S });
    watcher->interrupt_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (watcher->interrupt_fd < 0 ||
        pthread_create(&watcher->thread, NULL, listen_for_topics, watcher) != 0)
        memory_checked(NULL);
    return watcher;
}

void watcher_free(struct watcher *watcher)
{
    watcher->stopping = true;
    eventfd_write(watcher->interrupt_fd, 1);
    pthread_join(watcher->thread, NULL);
    close(watcher->interrupt_fd);
    event_free(watcher->event);
    event_free(watcher->safety_net);
    free(watcher->watches);
    free(watcher);
}

void watcher_add(struct watcher *watcher, enum topic topic, void (*wake)(void *arg), void *arg)
{
    watcher->watches = memory_resize(watcher->watches, watcher->count + 1, sizeof(struct watch));
    watcher->watches[watcher->count++] = (struct watch){ topic, wake, arg };
    watcher->wanted |= 1u << topic;
    eventfd_write(watcher->interrupt_fd, 1);
}
