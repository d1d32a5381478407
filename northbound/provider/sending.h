/* sending.h - HTTP providers as a transport of the delivery agent. An outlet's owner is its
 * provider_account. */
#pragma once
#include "northbound/provider/account.h"

extern const struct transport provider_transport;

/* Its settings are new, or it has been deleted. */
void provider_sending_update(struct provider_account *account, struct agent *agent);
