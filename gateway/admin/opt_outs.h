/* opt_outs.h - a tenant's list of the recipients who have told it to stop. */
#pragma once
#include "gateway/admin/operation.h"
#include "gateway/http/csv.h"

operation_fn opt_outs_list, opt_outs_show, opt_outs_add, opt_outs_remove;

struct csv_options opt_outs_import_options(const struct config *config);
/* Adds the numbers of a table to the list: all of them, or none if a row is bad. */
enum smc_err opt_outs_import(struct operation *op, struct csv_reader *table);
