/* perform.h - what happens around every operation: its tenant is found, the conditions of a
 * change are checked, and the change is audited. */
#pragma once
#include "gateway/admin/operation.h"

/* The caller has filled in what comes from the request, and opened the fields with this fault. */
enum smc_err perform_operation(struct service *service, struct operation *op, operation_fn *work,
                               struct fault *fault);
