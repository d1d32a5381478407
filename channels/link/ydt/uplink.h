/* uplink.h - the telephone's end of YD/T 1248.2's data link (6.2), by FSK or by DTMF. It answers
 * CAS, passes each command up once, and repeats its response when the centre asks again. */
#pragma once
#include "channels/link/ydt/packet.h"

struct uplink_ops {
    /* To be followed, now or later, by uplink_respond or uplink_finish. */
    void (*commanded)(void *arg, const struct ydt_packet *command);
    void (*closed)(void *arg, enum link_end end); /* once, for whatever reason */
};

struct uplink { /* caller's storage, which must not move; only `duplex` is public */
    struct duplex duplex;
    const struct config_ydt *settings;
    const struct uplink_ops *ops;
    void *arg;
    bool dtmf, alerted;
    uint8_t wanted; /* the sequence number */
    struct ydt_packet command, response;
    bool responded;
    bool receipt_queued; /* D1 is waiting for its turn */
    bool repeat_judged, repeat_likely;
};

void uplink_init(struct uplink *link, const struct link_setup *setup, bool dtmf,
                 const struct uplink_ops *ops, void *arg);
void uplink_respond(struct uplink *link, const struct ydt_packet *response);
/* Says that no more frames are wanted, with this last response, and ends the link. */
void uplink_finish(struct uplink *link, const struct ydt_packet *response);
