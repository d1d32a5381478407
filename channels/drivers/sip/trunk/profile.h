/* profile.h - a [trunk] section, checked and with its addresses parsed. */
#pragma once
#include "channels/drivers/sip/call_settings.h"
#include "channels/drivers/sip/secure.h"

struct sip_profile {
    const struct config_trunk *settings;
    struct sip_call_settings calls;
    struct sip_tls_files tls;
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
/* Whether what was found and registered with the one holds for the other. */
bool sip_profile_same_account(const struct sip_profile *one, const struct sip_profile *other);
