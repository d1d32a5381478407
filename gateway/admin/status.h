/* status.h - how the centre is doing, for the console and `smcgw status`. */
#pragma once
#include "gateway/admin/operation.h"

/* The live processes with their ports, and the queue. */
operation_fn status_show;
/* The asker's queue, and its messages of the last hour by the minute. */
operation_fn status_show_traffic;
