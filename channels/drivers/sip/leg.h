/* leg.h - the signalling of a trunk's calls, on libre's sessions. Signalling thread only. */
#pragma once
#include "channels/drivers/sip/trunk/peer.h"

struct sip_legs { /* the rest starts as zeros */
    struct sip_endpoint *endpoint;
    struct sip_peer *peer;
    struct list all;
    uint64_t invitations;
    unsigned rtp_cursor;
};

void sip_legs_dial(struct sip_legs *legs, const struct sip_note *order);
void sip_legs_answer(struct sip_legs *legs, const struct sip_note *order);
void sip_legs_hang_up(struct sip_legs *legs, const struct sip_note *order);
void sip_legs_clear(struct sip_legs *legs);

/* Whether the request is within one of the calls. */
bool sip_legs_own(const struct sip_legs *legs, const struct sip_msg *request);
/* An INVITE that opens a call, and an UPDATE within one. Both get their reply. */
void sip_legs_invited(struct sip_legs *legs, const struct sip_msg *invite);
void sip_legs_updated(struct sip_legs *legs, const struct sip_msg *update);
