/* dispatch.h - plans a message that is due, and carries out the plan. This folder comes after the
 * service's others, because a plan can call for any of them. */
#pragma once
#include "gateway/service/accept/accept.h"

/* The record of each message's recipient, in an array for the caller to free. */
struct subscriber *dispatch_find_lines(struct service *service, const struct messages *messages);
/* The message is stored and locked; it is changed and saved. */
void dispatch_message(struct service *service, struct message *message,
                      const struct subscriber *line);

/* Accepts a telephone's message and dispatches it in the same transaction, so that whatever it
 * changes at the centre holds by the time it is acknowledged. */
enum smc_err dispatch_submission(struct service *service, struct submission *submission,
                                 struct fault *fault);
