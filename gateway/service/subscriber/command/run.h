/* run.h - obeying a subscriber's keyword command (STI 27 2). */
#pragma once
#include "gateway/service/service.h"

/* Carries out the stored, locked message, answers it, and concludes it. */
void command_run(struct service *service, struct message *message);
/* Before it is accepted: the command may be only the first piece of what was typed, and so is to be
 * answered as too long. */
void command_mark_as_cut(struct message *message);
