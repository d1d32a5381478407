/* mobile_text.h - a text that a modem or a provider has received, and whom it is for.
 *
 * Many lines and tenants write through one SIM, or one provider's number. A mobile's text goes to
 * the one that last wrote to it that way. If none did lately, or more than one tenant did, it goes
 * to the peer's or the centre's inbound_to, and failing that to the operator's inbox. */
#pragma once
#include "gateway/model/peer.h"
#include "gateway/service/service.h"

struct mobile_text {
    struct peer peer;
    const char *identity;     /* the same whenever the peer gives this text again; NULL for none */
    char sender[NUMBER_SIZE]; /* may be "" */
    /* From a peer with several numbers. If it is a line or an inbox of ours, that decides. */
    char called[NUMBER_SIZE];
    uint8_t pid;
    struct body body; /* the whole text, or one part; the caller's */

    const char *inbound_to; /* as typed; may be "" */
    int64_t reply_within_ms;
};

/* A repeat succeeds and stores nothing. No tenant's limit refuses it, since it cannot be sent
 * back. Acknowledge or delete it only after the commit. */
enum smc_err mobile_text_accept(struct service *service, const struct mobile_text *text,
                                struct fault *fault);
