/* on_demand.h - what follows from a caller's visit to an on-demand service. */
#pragma once
#include "gateway/service/accept/accept.h"
#include "gateway/service/subscriber/menu.h"

/* The number to which a menu's answers go, which must be the tenant's. Every visit checks this
 * again, since the number may have gone to another tenant. */
enum smc_err on_demand_find_inbox(const struct service *service, int tenant_id, const char *typed,
                                  struct number *out, struct fault *fault);

struct visit {
    /* Who calls: as a submission from a line, with no recipient and no text. */
    struct submission caller;
    uint32_t code;
    int tenant_id;
    struct menu *menu;
    json_t *answers;   /* by step id */
    uint64_t contents; /* 1 << index of each content step that was passed */
};

/* Sets the menu and its tenant. SMC_ERR_NOT_FOUND: no such service is open. */
enum smc_err on_demand_open(struct service *service, struct visit *visit, struct fault *fault);
/* Sends the answers to the tenant, and the contents to the caller. A refusal may come after a
 * write, so it needs a transaction of its own. */
enum smc_err on_demand_conclude(struct service *service, const struct visit *visit,
                                struct fault *fault);
