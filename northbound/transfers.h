/* transfers.h - runs libcurl transfers side by side, and reports their ends on the event loop.
 *
 * They run on one thread of their own, because libcurl's multi interface still blocks in places,
 * such as the wait for a mail relay's verdict. A handle's own callbacks run on that thread; the
 * functions here, and `done`, run on the loop's. */
#pragma once
#include <curl/curl.h>
#include <stdatomic.h>
#include <stdint.h>
#include <sys/queue.h>

struct event_base;
struct transfers;

/* Part of the caller's own struct, which it leaves alone from transfers_start until `done`. */
struct transfer {
    CURL *handle;
    void (*done)(struct transfer *transfer); /* once; it may free the transfer */
    CURLcode result;                         /* CURLE_ABORTED_BY_CALLBACK when it was cancelled */
    char error[CURL_ERROR_SIZE];             /* explains any result but CURLE_OK */

    const struct transfers *owner; /* private, with the rest */
    atomic_bool cancelled;
    TAILQ_ENTRY(transfer) link;
};

struct transfers *transfers_new(struct event_base *base);
/* Begins what transfers_free does, so that several can wind down together. */
void transfers_stop(struct transfers *transfers);
/* Cancels what is under way, calling each `done`, which must start no more. */
void transfers_free(struct transfers *transfers);

/* The caller's. It uses no proxy, and trusts ca_file alone, unless that is empty. */
CURL *transfers_new_handle(const char *url, int64_t timeout_ms, const char *ca_file);

void transfers_start(struct transfers *transfers, struct transfer *transfer);
/* `done` still follows, and the transfer may yet succeed. */
void transfers_cancel(struct transfers *transfers, struct transfer *transfer);
