/* submission.h - a message as it is offered, whichever way it came in. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/model/subscriber.h"
#include "gateway/store/idempotency.h"

/* The whole messages that one step has stored. There are two when a part ends the wait of an older
 * message with the same reference. */
struct whole_messages {
    char ids[2][UUID_SIZE];
    size_t count;
};

enum { IDEMPOTENCY_KEY_MAX = 255 };

struct submission {
    /* The caller starts from MESSAGE_BLANK and fills origin, peer, tenant_id (unless from a
     * line) and what was asked for, with numbers as the dial plan gives them. Left unset, the
     * sender is the tenant's default and the validity is the centre's. It stays the caller's,
     * and once accepted it is the stored message. */
    struct message message;
    int64_t valid_for_ms; /* from the time of sending; or set message.expires_ms */
    /* With a zone, the time to send at is this reading of that zone's clocks, counted as if it
     * were UTC. The zone is an IANA name, or "recipient". */
    int64_t local_send_at_ms;
    char local_zone[ZONE_SIZE];

    const char *idempotency_key;  /* may be NULL */
    uint8_t digest[DIGEST_BYTES]; /* of the request that came with that key */
    struct message *earlier;      /* set instead, for a repeat: the message as it stands now */

    struct whole_messages made; /* set: what is now there to be dispatched */

    bool relayed; /* by a carrier, whose senders are not the tenant's to choose */

    /* A carrier brings it to one of our own numbers, so it is nobody's outgoing text. */
    bool incoming;

    /* From a line. */
    bool reject_duplicates;    /* TP-RD */
    const char *protocol;      /* that the telephone spoke */
    const char *access_tenant; /* the name of the owner of the number that it dialled */
};

struct submissions { /* zeroed at first */
    struct submission *items;
    size_t count;
};
