/* hub.h - what the files of this folder share: the sessions, and the accounts and links behind
 * them. Everything here runs on the event loop, except a job's `run`. */
#pragma once
#include <sys/queue.h>

#include "gateway/base/login_brake.h"
#include "gateway/runtime/delivery.h"
#include "gateway/service/deliver/smpp_peers.h"
#include "northbound/north.h"
#include "northbound/smpp/resolver.h"

struct pdu;
struct session;

/* How a session tells the rest of the folder what happens to it. */
struct session_events {
    void (*connected)(struct session *session); /* as a client */
    void (*received)(struct session *session, const struct pdu *pdu, uint32_t decoded);
    void (*closing)(struct session *session, const char *why);
};

/* One of a link's connections. */
struct dial {
    struct peer_state *link;
    struct session *session;
    int64_t next_ms;
    size_t failures;
    struct lookup *lookup; /* while its host is being looked up */
    struct host_addresses addresses;
    size_t tried; /* of those addresses; when all have been, it waits and looks them up again */
};

/* An account or a link, as this node knows it. It outlives its open sessions. */
struct peer_state {
    LIST_ENTRY(peer_state) entry;
    struct smpp_peer settings;
    int64_t version; /* the directory's peers_version when it was read */
    int binds;
    struct pace incoming, outgoing;
    struct dial dials[2];
    bool refuses_validity; /* it has refused the validity period that we add */

    /* A link that has no bind still says why. */
    struct peer name;
    struct presence presence;
    char error[PEER_ERROR_SIZE];
};

struct hub {
    struct north *north;
    struct runner *logins; /* hashing a password is slow, and must hold up nothing else */
    struct agent *agent;
    const struct session_events *events;
    struct streams *streams;
    struct resolver *resolver;
    struct evconnlistener *listeners[2]; /* plain, and with TLS */
    bool listeners_paused;
    struct event *tick;
    TAILQ_HEAD(, session) sessions; /* oldest first, with the closed ones that jobs still hold */
    int open_count;
    struct login_brake brake;
    struct writer encoded, storage; /* reused for every PDU */

    LIST_HEAD(, peer_state) peers;
    struct reload *reload; /* while one is under way */
    bool reload_again;
    int64_t version;

    bool draining;
    void (*drained)(void *arg);
    void *drained_arg;
};
