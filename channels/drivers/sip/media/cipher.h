/* cipher.h - SRTP and SRTCP (RFC 3711) for one call, by libre. Without keys, packets pass as they
 * are. */
#pragma once
#include "channels/drivers/sip/media/terms.h"

enum { CIPHER_TRAILER_MAX = 14 }; /* the room that a packet needs after it */

enum cipher_use { CIPHER_RTP, CIPHER_RTCP };

struct cipher { /* it starts as zeros */
    bool on;
    struct srtp_terms terms;          /* the last that had keys */
    struct srtp *ours[2], *theirs[2]; /* by use */
};

/* A direction whose key stays the same goes on as it was. */
void cipher_agree(struct cipher *cipher, const struct srtp_terms *terms);
void cipher_clear(struct cipher *cipher);
/* Both work in place, on the whole buffer. False: drop the packet. */
bool cipher_seal(struct cipher *cipher, enum cipher_use use, struct mbuf *packet);
bool cipher_open(struct cipher *cipher, enum cipher_use use, struct mbuf *packet);
