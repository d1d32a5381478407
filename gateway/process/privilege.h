/* privilege.h - whom a process runs as when root starts it. docs/reference/security.md has the
 * rules. */
#pragma once
#include "gateway/config/config.h"

enum privilege_traits {
    PRIVILEGE_FILLS_DIR = 1, /* it keeps state in --dir, so a new one becomes the user's */
    PRIVILEGE_ERRAND = 2,    /* a short command that opens no port, such as migrate */
};

/* Becomes process.user, or fails. If that is not set it chooses a user, and if the centre would not
 * work as that user, it stays root with fewer capabilities and logs why. source is where config
 * came from. Call it before any thread starts. */
enum smc_err privilege_drop(const struct config *config, const struct config_source *source,
                            unsigned traits, struct fault *fault);

/* For `smcgw check`: reports what `smcgw up` would do, and changes nothing. */
void privilege_examine(const struct config *config, const struct config_source *source);
