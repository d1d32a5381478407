/* smpp_peers.h - making, showing and deleting SMPP accounts and links. Results are the caller's,
 * and hold no password except one that we have just made up. */
#pragma once
#include "gateway/service/deliver/smpp_peers.h"

/* {"accounts": [...]} or {"links": [...]} */
json_t *smpp_peers_list(struct service *service, bool links);
/* {"binds": [...]} */
json_t *smpp_peers_binds(struct service *service);
enum smc_err smpp_peers_show(struct service *service, const char *name, bool is_link, json_t **out,
                             struct fault *fault);

struct smpp_change {
    const char *name;
    bool is_link;
    bool merges;           /* it must exist; otherwise absent options take their defaults */
    struct fields *fields; /* open; they are closed here, with their own fault */
    bool created;          /* a result */
};

enum smc_err smpp_peers_change(struct service *service, struct smpp_change *change, json_t **out,
                               struct fault *fault);
/* SMC_ERR_CONFLICT while a route names it. */
enum smc_err smpp_peers_delete(struct service *service, const char *name, bool is_link,
                               struct fault *fault);
