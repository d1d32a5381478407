/* transfer.h - sending a line's messages on to where its subscriber asked (STI 27 2.1). */
#pragma once
#include "gateway/service/service.h"
#include "gateway/store/subscribers.h"

enum { TRANSFER_HOPS_MAX = 5 };

/* Refuses a transfer that would lead back to the line. Faults name the field "transfer". */
enum smc_err transfer_check(struct service *service, const struct subscriber *line,
                            struct fault *fault);

/* Pure: whether the line's transfer takes this message. One that has been transferred
 * TRANSFER_HOPS_MAX times stays where it is. */
bool transfer_applies(const struct subscriber *line, const struct message *message);
/* The stored, locked message will end as its copy does. */
void transfer_start(struct service *service, const struct subscriber *line,
                    struct message *message);
/* What the end of the copy means for the original (STI 27 3.2.22). */
enum cause transfer_outcome(enum cause of_copy);
