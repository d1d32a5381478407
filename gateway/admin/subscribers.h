/* subscribers.h - subscribers' records, each named by its number. */
#pragma once
#include "gateway/admin/operation.h"
#include "gateway/store/subscribers.h"

operation_fn subscribers_list, subscribers_show, subscribers_delete;
/* Options that are left out return to a new subscriber's. Lists change only if they are given. */
operation_fn subscribers_replace;
/* Options that are left out stay. A line without a record starts as an ordinary one. */
operation_fn subscribers_amend;

/* Locks the line that the path names. Without a record it is an ordinary one, or else a fault. */
enum smc_err subscribers_lock(struct operation *op, bool must_exist, struct subscriber *out);
/* Reads from op->fields those that a row of a spreadsheet can hold too. */
void subscribers_read_options(struct operation *op, struct subscriber *line);
/* The record's public form, without its lists. */
json_t *subscribers_json(const struct operation *op, const struct subscriber *line);
