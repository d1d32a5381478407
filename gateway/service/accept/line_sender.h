/* line_sender.h - the part of accepting that is particular to a telephone's message. */
#pragma once
#include "gateway/service/accept/submission.h"
#include "gateway/service/service.h"

/* Finds its tenant, and writes nothing. SMC_ERR_FORBIDDEN: the line may not send.
 * SMC_ERR_DUPLICATE: TP-RD is set and we have it already. */
enum smc_err line_sender_admit(struct service *service, struct submission *submission,
                               struct fault *fault);
/* Enrols the line or notes what its telephone can do, and remembers the message for TP-RD. */
void line_sender_record(struct service *service, const struct submission *submission);
