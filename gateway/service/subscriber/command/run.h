/* run.h - obeying a subscriber's keyword command (STI 27 2). */
#pragma once
#include "gateway/service/service.h"

/* Carries out the stored, locked message, answers it, and concludes it. */
void command_run(struct service *service, struct message *message);
