/* downlink.h - the centre's end of YD/T 1248.2's data link (6.2). It alerts the telephone, learns
 * its uplink, and then turns each command into one response, retransmitting as it must. */
#pragma once
#include "channels/link/ydt/packet.h"

struct downlink_ops {
    /* Each of these two must be followed, now or later, by downlink_command or downlink_close. */
    void (*connected)(void *arg);
    /* The response is empty only if the command expects none. */
    void (*responded)(void *arg, const struct ydt_packet *response);
    void (*closed)(void *arg, enum link_end end); /* once, for whatever reason */
};

enum downlink_state { DOWNLINK_ALERTING, DOWNLINK_IDLE, DOWNLINK_WAITING, DOWNLINK_CLOSING };

struct downlink { /* caller's storage, which must not move; only `duplex` is public */
    struct duplex duplex;
    const struct config_ydt *settings;
    const struct downlink_ops *ops;
    void *arg;
    enum downlink_state state;
    bool dtmf_uplink;
    bool peer_finished; /* it wants no more frames */

    struct ydt_packet command;
    uint8_t sequence;
    int repeats;
    bool acknowledged; /* the command has arrived, but its response has not */
    uint64_t user_deadline;

    char keys[TONES_KEYS_MAX + 1]; /* heard since the command was last sent */
    size_t key_count, keys_judged;
    struct tones_key packet_start;
    bool keys_garbled, keys_out_of_band;
};

void downlink_init(struct downlink *link, const struct link_setup *setup,
                   const struct downlink_ops *ops, void *arg);
/* Closes instead if the telephone has said that it wants no more. */
void downlink_command(struct downlink *link, const struct ydt_packet *command);
/* Tells the telephone to hang up. */
void downlink_close(struct downlink *link);
/* A key that came outside the audio. */
void downlink_key(struct downlink *link, char key);
