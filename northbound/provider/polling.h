/* polling.h - asks a provider that cannot reach us for its receipts and its texts, one request at a
 * time. Each node polls; a text that two of them find is stored once. */
#pragma once
#include "northbound/provider/account.h"

struct polling;

struct polling *polling_new(struct provider_account *account);
/* The account's settings are new. */
void polling_update(struct polling *polling);
/* After the runners and the transfers have ended. */
void polling_free(struct polling *polling);
