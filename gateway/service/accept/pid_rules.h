/* pid_rules.h - what a whole message's TP-PID and first word ask for, before it is stored. */
#pragma once
#include "gateway/service/service.h"

/* Pure. Refuses a telephone's TP-PID for a device that we cannot reach. */
enum smc_err pid_rules_check(const struct message *message, struct fault *fault);
/* Takes perso*N# off the start of the text, and makes N the recipient's box. */
void pid_rules_take_box(struct service *service, struct message *message);
/* Takes off and obeys every prefix of the text, that one included. It writes nothing. */
void pid_rules_take_prefixes(struct service *service, struct message *message);
/* Chooses fax or mail, takes the box, and ends the messages that this one replaces.
 * An ordinary text runs no statement. */
void pid_rules_apply(struct service *service, struct message *message);
