/* retention.h - erasing what has been kept long enough, and one number's data on request. */
#pragma once
#include "gateway/http/fields.h"
#include "gateway/service/service.h"

/* Does a little of it. True when there is more to do. */
bool retention_sweep(struct service *service);
/* Reads the field "number", closes the fields, and gives counts of what was erased. */
enum smc_err retention_erase_number(struct service *service, struct fields *fields, json_t **out,
                                    struct fault *fault);
