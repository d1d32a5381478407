/* hub.h - the SMPP part of smcgw-north: its sessions, and the accounts and links behind them.
 * Everything in this folder runs on the event loop, except a job's `run`. */
#pragma once
#include <sys/queue.h>

#include "gateway/http/login_brake.h"
#include "gateway/runtime/lease_keeper.h"
#include "gateway/service/deliver/smpp_peers.h"
#include "northbound/north.h"

extern const struct north_part smpp_part;

struct session;

/* So many a second, of which a second's worth can be saved up. */
struct pace {
    double allowance;
    int64_t at_ms;
};

/* One of a link's connections. */
struct dial {
    struct session *session;
    int64_t next_ms;
    size_t failures;
};

/* An account or a link, as this node knows it. It outlives its open sessions. */
struct peer_state {
    LIST_ENTRY(peer_state) link;
    struct smpp_peer peer;
    int64_t version; /* of the directory that it was read from */
    int binds;
    struct pace incoming, outgoing;
    struct dial dials[2];
};

struct hub {
    struct north *north;
    struct runner *logins;  /* hashing a password is slow, and must hold up nothing else */
    struct runner *traffic; /* leases, outcomes and receipts */
    struct lease_keeper *keeper;
    struct transport *transport;
    struct presence *presence;
    struct event *tick;
    TAILQ_HEAD(, session) sessions; /* oldest first, with the closed ones that jobs still hold */
    int open_count;
    struct login_brake brake;
    struct writer encoded, storage; /* reused for every PDU */

    LIST_HEAD(, peer_state) remotes;
    struct reload *reload; /* while one is under way */
    bool reload_again;
    int64_t version;

    bool draining;
    void (*drained)(void *arg);
    void *drained_arg;
};
