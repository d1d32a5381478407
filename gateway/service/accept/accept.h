/* accept.h - the one way in, for REST, SMPP and telephones alike. */
#pragma once
#include "gateway/service/accept/submission.h"
#include "gateway/service/service.h"

/* A refusal writes nothing. A key that came with another digest gives SMC_ERR_DUPLICATE, as
 * does a telephone's TP-RD repeat. Acknowledge only after the commit. */
enum smc_err accept_submission(struct service *service, struct submission *submission,
                               struct fault *fault);
/* Refuses a tenant's submission as accept_submission would, but not for its limits or its balance.
 * Otherwise it sets message.price. It writes nothing. */
enum smc_err accept_quote(struct service *service, struct submission *submission,
                          struct fault *fault);
void submission_clear(struct submission *submission);
/* The new one is blank, and moves when another is added. */
struct submission *submissions_add(struct submissions *list);
void submissions_clear(struct submissions *list);
/* Holds the changed times of a stored message to the same rules. */
enum smc_err accept_new_times(const struct service *service, struct message *message,
                              struct fault *fault);
