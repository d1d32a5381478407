/* instructions.h - what to enter in the router and in the telephone. */
#pragma once
#include <jansson.h>

#include "gateway/config/config.h"

/* Sets "centre" and "registrar" in `done`, from the settings and this machine's addresses. */
void instructions_complete(const struct config *config, json_t *done);
/* `done` has these, what provision set, and "country", "dir", "settings" and "backup".
 * names_settings: `smcgw up` must be told where the settings are. */
void instructions_print(const json_t *done, bool names_settings);
