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
    atomic_bool stopping;

    pthread_mutex_t mutex; /* guards what follows */
    struct transfer_list waiting, finished;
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

static void admit_waiting(struct transfers *transfers)
{
    pthread_mutex_lock(&transfers->mutex);
    struct transfer *first = TAILQ_FIRST(&transfers->waiting);
    TAILQ_CONCAT(&transfers->running, &transfers->waiting, link);
    pthread_mutex_unlock(&transfers->mutex);
    for (struct transfer *transfer = first, *next; transfer; transfer = next) {
        next = TAILQ_NEXT(transfer, link);
        if (curl_multi_add_handle(transfers->multi, transfer->handle) != CURLM_OK)
            finish(transfers, transfer, CURLE_FAILED_INIT);
    }
}

static void end_all(struct transfers *transfers, CURLcode result)
{
    for (struct transfer *transfer = TAILQ_FIRST(&transfers->running), *next; transfer;
         transfer = next) {
        next = TAILQ_NEXT(transfer, link);
        finish(transfers, transfer, result);
    }
}

static void advance(struct transfers *transfers)
{
    int count;
    CURLMcode code = curl_multi_perform(transfers->multi, &count);
    for (const CURLMsg *news; (news = curl_multi_info_read(transfers->multi, &count));) {
        char *transfer = NULL;
        curl_easy_getinfo(news->easy_handle, CURLINFO_PRIVATE, &transfer);
        finish(transfers, (void *)transfer, news->data.result);
    }
    if (code != CURLM_OK) /* none of them can be continued */
        end_all(transfers, CURLE_FAILED_INIT);
}

static void *serve(void *arg)
{
    struct transfers *transfers = arg;
    for (bool is_last = false; !is_last;) {
        is_last = transfers->stopping;
        admit_waiting(transfers);
        advance(transfers);
        if (!is_last && curl_multi_poll(transfers->multi, NULL, 0, IDLE_WAIT_MS, NULL) != CURLM_OK)
            end_all(transfers, CURLE_UNRECOVERABLE_POLL);
    }
    end_all(transfers, CURLE_ABORTED_BY_CALLBACK);
    return NULL;
}

/* libcurl asks this at each step, and once a second where it blocks. Removing the handle would
 * reach no such wait, and would have SMTP send the dot that accepts an unfinished mail. */
static int is_unwanted(void *arg, curl_off_t to_get, curl_off_t got, curl_off_t to_send,
                       curl_off_t sent)
{
    (void)to_get, (void)got, (void)to_send, (void)sent;
    const struct transfer *transfer = arg;
    return transfer->cancelled || transfer->owner->stopping;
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

void transfers_stop(struct transfers *transfers)
{
    transfers->stopping = true;
    curl_multi_wakeup(transfers->multi);
}

void transfers_free(struct transfers *transfers)
{
    transfers_stop(transfers);
    pthread_join(transfers->thread, NULL);
    report(-1, 0, transfers);
    curl_multi_cleanup(transfers->multi);
    curl_global_cleanup();
    event_free(transfers->report);
    pthread_mutex_destroy(&transfers->mutex);
    free(transfers);
}

CURL *transfers_new_handle(const char *url, int64_t timeout_ms, const char *ca_file)
{
    CURL *handle = memory_checked(curl_easy_init());
    curl_easy_setopt(handle, CURLOPT_URL, url);
    curl_easy_setopt(handle, CURLOPT_PROXY, "");
    curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(handle, CURLOPT_TIMEOUT_MS, (long)timeout_ms);
    /* Or a time-out would wait for the name's look-up to end, and hold up every other transfer. */
    curl_easy_setopt(handle, CURLOPT_QUICK_EXIT, 1L);
    if (*ca_file) {
        curl_easy_setopt(handle, CURLOPT_CAINFO, ca_file);
        curl_easy_setopt(handle, CURLOPT_CAPATH, NULL); /* or the system's would count too */
        curl_easy_setopt(handle, CURLOPT_CA_CACHE_TIMEOUT, 0L); /* or an edit would wait a day */
    }
    return handle;
}

void transfers_start(struct transfers *transfers, struct transfer *transfer)
{
    transfer->owner = transfers;
    transfer->cancelled = false;
    transfer->error[0] = '\0';
    curl_easy_setopt(transfer->handle, CURLOPT_PRIVATE, transfer);
    curl_easy_setopt(transfer->handle, CURLOPT_ERRORBUFFER, transfer->error);
    curl_easy_setopt(transfer->handle, CURLOPT_XFERINFOFUNCTION, is_unwanted);
    curl_easy_setopt(transfer->handle, CURLOPT_XFERINFODATA, transfer);
    curl_easy_setopt(transfer->handle, CURLOPT_NOPROGRESS, 0L);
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
