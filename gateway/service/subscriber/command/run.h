/* run.h - obeying a subscriber's keyword command (STI 27 2). */
#pragma once
#include "gateway/service/service.h"

/* Pure. Only a line's own call proves who is asking, so no other origin gives commands. */
bool command_is_one(const struct config *config, const struct message *message);
/* Carries out the stored, locked message, answers it, and concludes it. */
void command_run(struct service *service, struct message *message);
