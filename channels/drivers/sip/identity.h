/* identity.h - who calls whom, in SIP's words (RFC 3323, 3325, 3966). No I/O. */
#pragma once
#include "channels/drivers/driver.h"

#include <re/re.h>

enum { SIP_NUMBER_SIZE = 48, SIP_URI_SIZE = 768 };

struct sip_parties {
    char calling[SIP_NUMBER_SIZE], called[SIP_NUMBER_SIZE]; /* "" when it is not a number */
    bool withheld;
};

/* account is the user in our Contact: an INVITE sent to it names the called number elsewhere. */
void sip_parties_read(const struct sip_msg *invite, const char *account,
                      struct sip_parties *parties);

struct sip_addressing {
    char to[SIP_URI_SIZE], from[SIP_URI_SIZE];
    char headers[SIP_URI_SIZE + 64]; /* whole lines */
};

/* PREFIX>REPLACEMENT; either may be empty. sip_parties_write trusts that this was checked. */
bool sip_dial_rule_is_valid(const char *rule);

void sip_parties_write(const struct sip_parties *parties, const struct config_trunk *settings,
                       const char *domain, struct sip_addressing *out);

/* sip:user@host, with the user escaped. */
void sip_uri_format(char out[SIP_URI_SIZE], const char *user, const char *host);
