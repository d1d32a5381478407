/* on_demand.h - who may define an on-demand service, and what follows from a caller's visit. */
#pragma once
#include "gateway/service/accept/accept.h"
#include "gateway/service/subscriber/menu.h"

/* For a tenant. `code` is as typed. Results are the definition, with its `code`. */
enum smc_err on_demand_put(struct service *service, const struct tenant *tenant, const char *code,
                           struct fields *body, json_t **out, struct fault *fault);
enum smc_err on_demand_get(struct service *service, const struct tenant *tenant, const char *code,
                           json_t **out, struct fault *fault);
enum smc_err on_demand_delete(struct service *service, const struct tenant *tenant,
                              const char *code, struct fault *fault);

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
