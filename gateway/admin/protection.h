/* protection.h - protected numbers: subscriber records of lines that are never spoken to. */
#pragma once
#include "gateway/service/service.h"

/* A line that we did not know gets a record as an ordinary one. Gives {"number", "subscribed"}. */
enum smc_err protection_add(struct service *service, const char *typed, json_t **out,
                            struct fault *fault);
enum smc_err protection_remove(struct service *service, const char *typed, struct fault *fault);
