/* query.h - reading, listing and cancelling messages. One that is not the asker's to see is
 * SMC_ERR_NOT_FOUND. The id of a part stands for the whole message, once that is joined. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn query_messages, query_message, query_attempts;
/* SMC_ERR_CONFLICT when it is too late. Cancelling twice is no fault. */
operation_fn query_cancel;

/* Messages as CSV: the header, and then any number of lists, each of which is cleared. */
void query_open_export(struct operation *op);
enum smc_err query_export(struct operation *op, struct messages *messages);
