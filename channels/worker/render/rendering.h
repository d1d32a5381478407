/* rendering.h - one call's messages, turned into speech or into fax pages. */
#pragma once
#include <sys/queue.h>

#include "channels/worker/render/synthesiser.h"
#include "gateway/base/scratch.h"
#include "gateway/service/deliver/lease.h"
#include "gateway/store/attempts.h"

/* One message. Neither made nor failed, it is left for another call. */
struct piece {
    char sender[ADDRESS_TEXT_SIZE + 1]; /* as a telephone would show it */
    struct timestamp sent_at;
    struct body body;
    bool from_centre;
    bool resting; /* it failed before, and its retry is not due */

    bool made;
    struct rendition rendition;
    enum cause failure;
    char detail[sizeof((struct attempt *)0)->detail];
};

/* It has copies of all that it needs, so it can outlive the call that it was meant for. */
struct production {
    const struct config *config;
    enum channel channel;
    char language[LANGUAGE_SIZE];
    char recipient[ADDRESS_TEXT_SIZE + 1];
    struct piece *pieces; /* one for each parcel */
    size_t count;

    struct call_rendition rendition;
    struct scratch document;

    /* The studio's. */
    STAILQ_ENTRY(production) link;
    atomic_bool cancelled;
    void (*done)(void *arg);
    void *arg;
};

struct production *production_new(const struct config *config,
                                  const struct consignment *consignment);
void production_free(struct production *production);

/* These block. */
void production_speak(struct production *production, struct prompt_cache *prompts);
void production_print(struct production *production);
/* For those two. SMC_ERR_TOO_LONG and SMC_ERR_UNSUPPORTED are about the message, and final. */
void piece_fail(struct piece *piece, const struct fault *fault);
