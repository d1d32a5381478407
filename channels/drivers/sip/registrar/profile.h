/* profile.h - the [registrar] section, checked and with its addresses parsed. */
#pragma once
#include "channels/drivers/sip/address.h"
#include "channels/drivers/sip/call_settings.h"

struct registrar_profile {
    const struct config_registrar *settings;
    struct sip_call_settings calls;
    struct sa plain, secure; /* with no family when off, and with no address for all */
    struct sa advertise;
};

/* The settings outlive the profile. */
enum smc_err registrar_profile_read(const struct config_registrar *settings,
                                    struct registrar_profile *profile, struct fault *fault);
