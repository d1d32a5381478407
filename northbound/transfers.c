#include "northbound/transfers.h"

#include <event2/event.h>
#include <pthread.h>
#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { IDLE_WAIT_MS = 60 * 1000 };

TAILQ_HEAD(transfer_list, transfer);

struct transfers {
    CURLM *multi;
    struct event *report;
    pthread_t thread;
    struct transfer_list running; /* the thread's alone */

    pthread_mutex_t mutex; /* guards what follows */
    struct transfer_list waiting, finished;
    bool stopping;
};

static void finish(struct transfers *transfers, struct transfer *transfer, CURLcode result)
{
    curl_multi_remove_handle(transfers->multi, transfer->handle);
    TAILQ_REMOVE(&transfers->running, transfer, link);
    transfer->result = result;
    if (!*transfer->error)
        TEXT_COPY(transfer->error, curl_easy_strerror(result));
    pthread_mutex_lock(&transfers->mutex);
    TAILQ_INSERT_TAIL(&transfers->finished, transfer, link);
    pthread_mutex_unlock(&transfers->mutex);
    event_active(transfers->report, 0, 0);
}

/* Returns whether it is time to stop. */
static bool admit_waiting(struct transfers *transfers)
{
    pthread_mutex_lock(&transfers->mutex);
    struct transfer *first = TAILQ_FIRST(&transfers->waiting);
    TAILQ_CONCAT(&transfers->running, &transfers->waiting, link);
    bool stopping = transfers->stopping;
    pthread_mutex_unlock(&transfers->mutex);
    for (struct transfer *transfer = first, *next; transfer; transfer = next) {
        next = TAILQ_NEXT(transfer, link);
        if (curl_multi_add_handle(transfers->multi, transfer->handle) != CURLM_OK)
            finish(transfers, transfer, CURLE_FAILED_INIT);
    }
    return stopping;
}

static void end_cancelled(struct transfers *transfers, bool all)
{
    for (struct transfer *transfer = TAILQ_FIRST(&transfers->running), *next; transfer;
         transfer = next) {
        next = TAILQ_NEXT(transfer, link);
        if (all || transfer->cancelled)
            finish(transfers, transfer, CURLE_ABORTED_BY_CALLBACK);
    }
}

static void advance(struct transfers *transfers)
{
    int count;
    curl_multi_perform(transfers->multi, &count);
    for (const CURLMsg *news; (news = curl_multi_info_read(transfers->multi, &count));) {
        char *transfer = NULL;
        curl_easy_getinfo(news->easy_handle, CURLINFO_PRIVATE, &transfer);
        finish(transfers, (void *)transfer, news->data.result);
    }
}

static void *serve(void *arg)
{
    struct transfers *transfers = arg;
    while (!admit_waiting(transfers)) {
        end_cancelled(transfers, false);
        advance(transfers);
        curl_multi_poll(transfers->multi, NULL, 0, IDLE_WAIT_MS, NULL);
    }
    end_cancelled(transfers, true);
    return NULL;
}

static void report(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct transfers *transfers = arg;
    pthread_mutex_lock(&transfers->mutex);
    struct transfer *first = TAILQ_FIRST(&transfers->finished);
    TAILQ_INIT(&transfers->finished);
    pthread_mutex_unlock(&transfers->mutex);
    for (struct transfer *transfer = first, *next; transfer; transfer = next) {
        next = TAILQ_NEXT(transfer, link);
        transfer->done(transfer);
    }
}

struct transfers *transfers_new(struct event_base *base)
{
    struct transfers *transfers = MEMORY_NEW(struct transfers);
    curl_global_init(CURL_GLOBAL_DEFAULT);
    transfers->multi = memory_checked(curl_multi_init());
    transfers->report = memory_checked(event_new(base, -1, 0, report, transfers));
    TAILQ_INIT(&transfers->running);
    TAILQ_INIT(&transfers->waiting);
    TAILQ_INIT(&transfers->finished);
    pthread_mutex_init(&transfers->mutex, NULL);
    if (pthread_create(&transfers->thread, NULL, serve, transfers) != 0)
        memory_checked(NULL);
    return transfers;
}

void transfers_free(struct transfers *transfers)
{
    pthread_mutex_lock(&transfers->mutex);
    transfers->stopping = true;
    pthread_mutex_unlock(&transfers->mutex);
    curl_multi_wakeup(transfers->multi);
    pthread_join(transfers->thread, NULL);
    report(-1, 0, transfers);
    curl_multi_cleanup(transfers->multi);
    curl_global_cleanup();
    event_free(transfers->report);
    pthread_mutex_destroy(&transfers->mutex);
    free(transfers);
}

void transfers_start(struct transfers *transfers, struct transfer *transfer)
{
    transfer->cancelled = false;
    transfer->error[0] = '\0';
    curl_easy_setopt(transfer->handle, CURLOPT_PRIVATE, transfer);
    curl_easy_setopt(transfer->handle, CURLOPT_ERRORBUFFER, transfer->error);
    curl_easy_setopt(transfer->handle, CURLOPT_NOSIGNAL, 1L);
    pthread_mutex_lock(&transfers->mutex);
    TAILQ_INSERT_TAIL(&transfers->waiting, transfer, link);
    pthread_mutex_unlock(&transfers->mutex);
    curl_multi_wakeup(transfers->multi);
}

void transfers_cancel(struct transfers *transfers, struct transfer *transfer)
{
    transfer->cancelled = true;
    curl_multi_wakeup(transfers->multi);
}
