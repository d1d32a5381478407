/* identity.h - who calls whom, in SIP's words (RFC 3323, 3325, 3966). No I/O. */
#pragma once
#include "channels/drivers/driver.h"
#include "channels/drivers/sip/address.h"

enum { SIP_NUMBER_SIZE = 48 };

struct sip_parties {
    char calling[SIP_NUMBER_SIZE], called[SIP_NUMBER_SIZE]; /* "" when there is none */
    bool withheld;
    bool extension;             /* of a call that we make, as in struct dial_order */
    char line[SIP_NUMBER_SIZE]; /* likewise */
};

/* account is the user in our Contact: an INVITE sent to it names the called number elsewhere.
 * Any other user in its URI, or else in To, is the called party, even if that is no number. */
void sip_parties_read(const struct sip_msg *invite, const char *account,
                      struct sip_parties *parties);

struct sip_addressing {
    char uri[SIP_URI_SIZE]; /* of the request */
    char to[SIP_URI_SIZE], from[SIP_URI_SIZE];
    char headers[SIP_URI_SIZE + 96]; /* whole lines */
};

bool sip_phone_context_is_valid(const char *context);

void sip_parties_write(const struct sip_parties *parties, const struct config_trunk *settings,
                       const char *domain, struct sip_addressing *out);
