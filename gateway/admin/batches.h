/* batches.h - following, pausing, resuming and cancelling batches. Another tenant's is
 * SMC_ERR_NOT_FOUND. Asking twice is no fault, but a cancelled batch stays so. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn batches_list, batches_show, batches_export, batches_pause, batches_resume,
    batches_cancel;
