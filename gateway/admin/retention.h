/* retention.h - erasing what has been kept long enough, and one number's data on request. */
#pragma once
#include "gateway/admin/operation.h"

/* Erases a few hundred rows of each kind. True when there is more to do. */
bool retention_sweep(struct service *service);
/* Answers with counts of what was erased. */
operation_fn retention_erase_number;
