/* answering.h - our responses to one INVITE. A 200 is repeated until its ACK (RFC 3261 13.3.1.4),
 * and a reliable 180 until its PRACK (RFC 3262). Signalling thread only. */
#pragma once
#include "channels/drivers/sip/way.h"

struct answering { /* starts as zeros */
    const struct sip_way *way;
    const struct sip_msg *invite;
    struct sip_strans *transaction; /* NULL once there is a final response */
    struct mbuf *repeated;          /* NULL unless a PRACK or an ACK is awaited */
    struct tmr timer;
    uint32_t interval_ms, waited_ms;
    uint32_t rseq;
    /* ECANCELED after a CANCEL, or ETIMEDOUT. The INVITE has had its final response by then. */
    void (*failed)(void *arg, int err);
    void *arg;
};

/* Replaces any earlier INVITE. The way outlives it. */
void answering_start(struct answering *answering, const struct sip_way *way,
                     const struct sip_msg *invite, void (*failed)(void *arg, int err), void *arg);
void answering_clear(struct answering *answering);

/* Each gives 0 or an errno. headers are whole lines; sdp may be NULL. */
int answering_ring(struct answering *answering, bool reliably, struct mbuf *sdp);
int answering_accept(struct answering *answering, const char *headers, struct mbuf *sdp);
/* Does nothing after a final response. */
void answering_refuse(struct answering *answering, uint16_t code, const char *reason);

/* True when the request is the PRACK or the ACK that was awaited. */
bool answering_confirmed(struct answering *answering, const struct sip_msg *request);
