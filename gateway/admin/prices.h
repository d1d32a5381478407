/* prices.h - a tenant's price list, which is only ever replaced whole. */
#pragma once
#include "gateway/admin/operation.h"
#include "gateway/http/csv.h"

operation_fn prices_show, prices_replace;

struct csv_options prices_import_options(void);
enum smc_err prices_import(struct operation *op, struct csv_reader *table);
