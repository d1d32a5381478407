/* transfer.h - sending a line's messages on to where its subscriber asked (STI 27 2.1). */
#pragma once
#include "gateway/service/service.h"
#include "gateway/store/subscribers.h"

/* Splits an extension's box off the line's transfer, and refuses one that would lead back to the
 * line, or too far to tell. Faults name the field "transfer". */
enum smc_err transfer_check(struct service *service, struct subscriber *line, struct fault *fault);

/* The stored, locked message will end as its copy does. */
void transfer_start(struct service *service, const struct subscriber *line,
                    struct message *message);
