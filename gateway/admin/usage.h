/* usage.h - counts of the messages that ended, by day, tenant, channel and outcome. */
#pragma once
#include "gateway/admin/operation.h"

/* A tenant sees its own; an admin sees all, or those of the field "tenant". */
operation_fn usage_list;
