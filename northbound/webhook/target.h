/* target.h - where a webhook may lead. Pure. */
#pragma once
#include <sys/socket.h>

#include "gateway/config/config.h"

/* Whether it is a public address, or one that webhook.allow covers. */
bool target_is_allowed(const struct config_list *allow, const struct sockaddr *address);
bool target_is_allowed_text(const struct config_list *allow, const char *address);
enum smc_err target_check_allow(const struct config_list *allow, struct fault *fault);
