/* rendering.h - one call's messages, turned into speech or into fax pages. */
#pragma once
#include <sys/queue.h>

#include "channels/worker/render/synthesiser.h"
#include "gateway/base/scratch.h"
#include "gateway/service/deliver/lease.h"
#include "gateway/store/attempts.h"

/* One message of the call. If it is neither made nor failed, it is left for another call. */
struct piece {
    char sender[NUMBER_SIZE + 1]; /* as a telephone would show it */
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
struct rendering {
    const struct config *config;
    enum channel channel;
    char language[LANGUAGE_SIZE];
    char recipient[NUMBER_SIZE + 1];
    struct piece *pieces; /* one for each leased message */
    size_t count;

    struct call_rendition rendition;
    struct scratch document;

    /* Private to render_pool.c. */
    STAILQ_ENTRY(rendering) link;
    atomic_bool cancelled;
    void (*done)(void *arg);
    void *arg;
};

struct rendering *rendering_new(const struct config *config, const struct lease *lease);
void rendering_free(struct rendering *rendering);

/* These make the speech or the fax pages. They are slow, so the pool's threads call them. */
void rendering_speak(struct rendering *rendering, struct prompt_cache *prompts);
void rendering_print(struct rendering *rendering);
/* Records why a piece could not be made. After SMC_ERR_TOO_LONG or SMC_ERR_UNSUPPORTED the message
 * itself is at fault, and is not tried again. */
void piece_fail(struct piece *piece, const struct fault *fault);
