/* local_time.h - a time of sending that is given without its offset. */
#pragma once
#include "gateway/service/accept/submission.h"
#include "gateway/service/service.h"

/* Sets message.send_at_ms from the submission's local time and zone, if it has them. */
enum smc_err local_time_resolve(struct service *service, struct submission *submission,
                                struct fault *fault);
