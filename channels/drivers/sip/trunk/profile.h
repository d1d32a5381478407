/* profile.h - a [trunk] section, checked and with its addresses parsed. It never changes, so
 * both threads read it. */
#pragma once
#include "channels/drivers/driver.h"

#include <re/re.h>

enum { SIP_HOST_SIZE = 256 };

struct sip_network {
    struct sa address;
    unsigned prefix_bits;
};

struct sip_profile {
    const struct config_trunk *settings;
    enum sip_transp transport;
    bool registers;
    char host[SIP_HOST_SIZE]; /* of the server; an IPv6 address has no brackets */
    uint16_t port;            /* 0: ask DNS */
    const char *domain;
    const char *contact_user;
    struct sa listen;    /* with no address: the one that leads to the server */
    struct sa advertise; /* the address, the port or both may be unset */
    struct sip_network allowed[CONFIG_LIST_MAX];
};

/* settings is one of config's trunks. Both outlive the profile. */
enum smc_err sip_profile_read(const struct config *config, const struct config_trunk *settings,
                              struct sip_profile *profile, struct fault *fault);
/* Whether the `allow` setting covers this host. */
bool sip_profile_allows(const struct sip_profile *profile, const struct sa *host);
/* A sip_auth_h, whose argument is the profile. */
int sip_profile_credentials(char **user, char **password, const char *realm, void *arg);
