/* lifecycle.h - the end of a message, and all that follows from it: its usage, its webhook event,
 * its report or receipt, and the end of the messages that follow it. */
#pragma once
#include "gateway/service/deliver/step.h"

/* The message is stored and locked, and this saves it. */
void lifecycle_conclude(struct service *service, struct message *message, enum cause cause);

/* Reads the message again under its lock, and ends it at its sender's wish. SMC_ERR_CONFLICT means
 * that it is too late. Cancelling twice is no fault. */
enum smc_err lifecycle_cancel(struct service *service, struct message *message,
                              struct fault *fault);
