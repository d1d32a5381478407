/* terms.h - what a call's offer and answer agreed about its media. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

#include <re/re.h>

enum g711_law { LAW_A, LAW_MU };

/* Static payload types (RFC 3551). */
enum { PAYLOAD_PCMU = 0, PAYLOAD_PCMA = 8 };

enum { SRTP_KEY_SIZE = 30 }; /* AES-128's master key, then the salt */

struct srtp_terms {
    bool on;
    enum srtp_suite suite;
    uint8_t our_key[SRTP_KEY_SIZE], their_key[SRTP_KEY_SIZE];
};

struct t38_terms {
    bool on; /* in place of audio */
    bool redundancy;
    unsigned bit_rate, datagram_max;
};

struct rtp_terms {
    struct sa remote;
    struct sa signalling; /* a peer behind NAT sends from this host instead */
    enum g711_law law;
    int audio_payload;
    int event_payload, our_event_payload; /* -1: no telephone-events */
    bool send, receive;
    struct sa remote_rtcp;
    int red_payload, our_red_payload; /* 0: no RFC 2198 */
    unsigned maxptime_ms;             /* 0: none was named */
    struct srtp_terms srtp;
    struct t38_terms t38;
};
