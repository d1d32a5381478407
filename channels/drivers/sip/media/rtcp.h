/* rtcp.h - one call's sender and receiver reports (RFC 3550 6.4). No I/O or clock. */
#pragma once
#include "channels/drivers/sip/media/reception.h"
#include "gateway/base/reader.h"
#include "gateway/base/writer.h"

enum { RTCP_REPORT_MAX = 128 };

/* What we have sent as RTP. */
struct rtp_sending {
    uint32_t ssrc;
    uint32_t timestamp; /* now */
    uint16_t sequence;  /* of the next packet */
    uint32_t packets, octets;
};

struct rtcp_state { /* it starts as zeros, but for the name */
    char name[17];  /* our CNAME */
    /* At our last report. */
    uint32_t sent, expected, lost;
    /* The peer's last sender report. */
    uint32_t their_time;
    int64_t their_arrival_us;
    /* What it says of our packets. far_expected is 0 until it has. */
    uint32_t far_expected, far_lost, far_jitter;
};

/* A compound packet: the report, our name, and with `last` BYE. now_us is the wall clock. */
void rtcp_write(struct rtcp_state *state, const struct rtp_sending *sending,
                const struct reception *reception, int64_t now_us, bool last, struct writer *out);
/* False when it is not RTCP. */
bool rtcp_read(struct rtcp_state *state, const struct rtp_sending *sending, struct reader packet,
               int64_t arrived_us);
