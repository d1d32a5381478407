/* billing.h - what a message costs its tenant. It is charged as it is accepted, priced again if it
 * changes its channel, and refunded if it ends undelivered. For a tenant without prices, nothing
 * here runs a statement. */
#pragma once
#include "gateway/service/service.h"

/* Sets the price of a new message for so many parts, and writes nothing. With none, it is free. */
void billing_quote(struct service *service, struct message *message, size_t parts);
/* SMC_ERR_NO_CREDIT when its tenant is prepaid and cannot pay that price. */
enum smc_err billing_check(struct service *service, const struct message *message,
                           struct fault *fault);
void billing_charge(struct service *service, const struct message *message);

/* The caller saves the messages that the rest change. */

/* Charges or refunds the difference for this channel and the message's present length. It changes
 * nothing if the tenant cannot pay. */
enum smc_err billing_reprice(struct service *service, struct message *message, enum channel channel,
                             struct fault *fault);
/* Does that for a message that is about to take this channel, if the channel matters. False when
 * the tenant cannot pay. */
bool billing_follow(struct service *service, struct message *message, enum channel channel);
/* Moves what a part has paid to its whole message. */
void billing_join(struct service *service, struct message *part, struct message *whole);
/* After that, prices the whole by its real length. False when the tenant cannot pay. */
bool billing_complete(struct service *service, struct message *whole);
/* For a message that has just got its final status. */
void billing_settle(struct service *service, struct message *message);
