/* opt_out.h - tenants' opt-out lists: whom they bar, and what follows when they change. */
#pragma once
#include "gateway/model/opt_out.h"
#include "gateway/service/service.h"

/* Whether its recipient has opted out of such messages from its tenant. It runs a statement only
 * for a message that could be barred, of a tenant that has a list. */
bool opt_out_bars(struct service *service, const struct message *message);

/* Lists the number, and ends what the tenant has waiting for it. `cause` is the message in which
 * the recipient asked, or NULL; only then does the tenant get an event. False if it was listed
 * already. */
bool opt_out_add(struct service *service, const struct opt_out *entry, const struct message *cause);
/* The same for an array of numbers. Returns how many were new. */
size_t opt_out_add_all(struct service *service, int tenant_id, enum opt_out_source source,
                       const json_t *numbers, const struct message *cause);
bool opt_out_remove(struct service *service, const struct opt_out *entry,
                    const struct message *cause);
