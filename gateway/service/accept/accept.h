/* accept.h - the one way in, for REST, SMPP and telephones alike. */
#pragma once
#include "gateway/service/accept/reassembly.h"
#include "gateway/store/idempotency.h"

enum { IDEMPOTENCY_KEY_MAX = 255 };

struct submission {
    /* The caller starts from MESSAGE_BLANK and fills origin, peer, tenant_id (unless from a
     * line) and what was asked for, with numbers as the dial plan gives them. Left unset, the
     * sender is the tenant's default and the validity is the centre's. It stays the caller's,
     * and once accepted it is the stored message. */
    struct message message;
    int64_t valid_for_ms; /* from the time of sending; or set message.expires_ms */

    const char *idempotency_key;  /* may be NULL */
    uint8_t digest[DIGEST_BYTES]; /* of the request that came with that key */
    struct message *earlier;      /* set instead, for a repeat: the message as it stands now */

    struct whole_messages made; /* set: what is now there to be dispatched */

    bool relayed; /* by a carrier, whose senders are not the tenant's to choose */

    /* From a line. */
    bool reject_duplicates;    /* TP-RD */
    const char *protocol;      /* that the telephone spoke */
    const char *access_tenant; /* the name of the owner of the number that it dialled */
};

/* A refusal writes nothing. A key that came with another digest gives SMC_ERR_DUPLICATE, as
 * does a telephone's TP-RD repeat. Acknowledge only after the commit. */
enum smc_err accept_submission(struct service *service, struct submission *submission,
                               struct fault *fault);
void submission_clear(struct submission *submission);
/* Holds the changed times of a stored message to the same rules. */
enum smc_err accept_new_times(const struct service *service, struct message *message,
                              struct fault *fault);
