/* privilege.h - giving up root for process.user. */
#pragma once
#include "gateway/base/config.h"

/* Becomes that user for good, with its groups, and lets no later program gain a privilege. Of
 * root's powers it keeps only that of listening below port 1024, and only if the settings need it.
 * An empty --dir becomes the user's. Call it before any thread starts. Does nothing when
 * process.user is empty. */
enum smc_err privilege_drop(const struct config *config, struct fault *fault);
