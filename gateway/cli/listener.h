/* listener.h - finds out, before anything starts, whether an address can be listened on. */
#pragma once
#include "gateway/config/config.h"

/* On success *fd keeps the address taken, so that two settings cannot both have it; the caller
 * closes it. name is that of the section and of the option: "http". */
enum smc_err listener_reserve(const char *name, const struct config_address *address, int *fd,
                              struct fault *fault);
