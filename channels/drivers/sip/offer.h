/* offer.h - one call's SDP offers and answers (RFC 3264). No I/O. */
#pragma once
#include "channels/drivers/sip/media/stream.h"

struct sip_offer;

/* media is the address and port that the peer is to send to. */
struct sip_offer *sip_offer_new(const struct sip_call_settings *settings, const struct sa *media);
void sip_offer_free(struct sip_offer *offer);

/* Reads the peer's offer or answer. False when it has no G.711 audio that we can use; an offer
 * refused in this way leaves what was agreed before in force. */
bool sip_offer_read(struct sip_offer *offer, const struct pl *sdp, bool is_offer,
                    struct rtp_terms *terms);
/* Our offer or answer, to be released with mem_deref. */
struct mbuf *sip_offer_write(struct sip_offer *offer, bool is_offer);
