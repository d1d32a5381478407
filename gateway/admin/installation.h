/* installation.h - making a database ready for the service. These block, and
 * SMC_ERR_UNAVAILABLE means that it is worth trying again. */
#pragma once
#include "gateway/config/config.h"

struct credentials {
    const char *admin_token;
    const char *api_key; /* this and the rest are for the demo alone */
    const char *smpp_system_id;
    const char *smpp_password;
};

enum smc_err installation_migrate(const struct config *config, int *applied, struct fault *fault);

/* Migrates, registers these credentials, and revokes those that this node's folder had
 * before. Under config->demo, adds the demo's tenant and subscribers. */
enum smc_err installation_prepare(const struct config *config,
                                  const struct credentials *credentials, struct fault *fault);
