/* request.h - reads what a device sends: its answer to a challenge, and its REGISTER. No I/O. */
#pragma once
#include "channels/drivers/sip/digest.h"
#include "gateway/model/registration.h"

struct sip_proof {
    struct sip_digest digest; /* it points into the request */
    char user[SIP_USER_SIZE]; /* cut short and made printable, so that it is safe to log */
    uint32_t count;           /* of the uses of the nonce */
};

/* False unless the request answers a challenge of our realm, in a way that we offer. */
bool sip_proof_read(const struct sip_msg *request, struct sip_proof *proof);
bool sip_proof_holds(const struct sip_proof *proof, const struct sip_msg *request,
                     const char *secret);

enum sip_wish {
    WISH_REGISTER,
    WISH_WITHDRAW, /* the registration that has this contact, or any when it is "" */
    WISH_QUERY,
    WISH_MALFORMED,
};

/* Fills in all but the line (RFC 3261 10.3). Of several contacts, the first that asks for some
 * time counts. */
enum sip_wish sip_register_read(const struct sip_msg *request, int64_t longest_ms,
                                struct registration *out);
