/* credentials.h - DIR/credentials.json: the secrets that `smcgw up` makes on its first start. */
#pragma once
#include "gateway/config/config.h"

/* Adds to the file what it lacks, and only then tells the database, so that a crash between the
 * two leaves no secret that nobody knows. Fails as installation_prepare does. */
enum smc_err credentials_install(const struct config *config, struct fault *fault);
