/* socket.h - what our TCP servers share. */
#pragma once
#include "gateway/base/config.h"

/* A listening socket that does not block. Faults name the field "listen". */
enum smc_err socket_listen(const struct config_address *address, int *out, struct fault *fault);
