/* admission.h - whether a message's tenant may send it: its permissions and its limits. */
#pragma once
#include "gateway/service/accept/accept.h"

/* For a submission, and writes nothing. *charged: the tenant to give to tally_charge if it is
 * stored, or NULL when it costs nothing. */
enum smc_err admission_check(struct service *service, const struct submission *submission,
                             const struct tenant **charged, struct fault *fault);

/* For what the centre makes on a subscriber's behalf. Charges it and gives CAUSE_NONE, or gives
 * the cause for which it must fail. Answers and reports are never refused. */
enum cause admission_of_derived(struct service *service, const struct message *message);
