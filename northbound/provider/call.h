/* call.h - one HTTP request to a provider, and its answer. */
#pragma once
#include "gateway/provider/pick.h"
#include "gateway/provider/request.h"
#include "northbound/transfers.h"

enum { PROVIDER_ANSWER_MAX = 4 << 20 };

/* Zeroed at first. The caller fills the request, and sets transfer.done. */
struct provider_call {
    struct provider_request request;
    struct transfer transfer;

    /* After provider_call_read. */
    long status;            /* 0 when no whole answer came; transfer.error says why */
    bool was_sent;          /* the provider may have acted on it */
    int64_t retry_after_ms; /* 0: no advice */
    struct utterance said;

    struct writer answer; /* private, with the rest */
    struct curl_slist *headers;
};

void provider_call_start(struct provider_call *call, struct transfers *transfers,
                         const struct provider *provider);
/* Once the transfer is done. */
void provider_call_read(struct provider_call *call);
/* Leaves it zeroed, but for transfer.done. */
void provider_call_clear(struct provider_call *call);
