/* offer.h - one call's SDP offers and answers (RFC 3264). We use one media line, for audio or for
 * T.38, and refuse any others. No I/O. */
#pragma once
#include "channels/drivers/sip/call_settings.h"
#include "channels/drivers/sip/media/terms.h"

struct sip_offer;

/* media is the address and port that the peer is to send to. The settings outlive the offer. */
struct sip_offer *sip_offer_new(const struct sip_call_settings *settings, const struct sa *media);
void sip_offer_free(struct sip_offer *offer);

/* Reads the peer's offer or answer. False when it has nothing that we can use, which leaves what
 * was agreed before in force. */
bool sip_offer_read(struct sip_offer *offer, const struct pl *sdp, bool is_offer,
                    struct rtp_terms *terms);
/* Our offer or answer, to be released with mem_deref. */
struct mbuf *sip_offer_write(struct sip_offer *offer, bool is_offer);

/* Whether T.38 may take the place of audio once that has been agreed. At first it may not. */
void sip_offer_allow_t38(struct sip_offer *offer, bool allowed);
/* Makes our next offer one of T.38 or of audio; otherwise it repeats what is in force. False when
 * that would change nothing, or is not allowed. */
bool sip_offer_propose(struct sip_offer *offer, bool t38);
/* Whether our last offer asked to change from audio to T.38. */
bool sip_offer_has_proposed_t38(const struct sip_offer *offer);
