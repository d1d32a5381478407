/* listener.h - takes clients' connections, on smpp.listen and smpp.tls_listen. */
#pragma once
#include "northbound/smpp/hub.h"

enum smc_err listeners_start(struct hub *hub, struct fault *fault);
void listeners_stop(struct hub *hub);
/* Listens again where accepting had failed. */
void listeners_resume(struct hub *hub);
