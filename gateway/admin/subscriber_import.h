/* subscriber_import.h - subscribers from the rows of a spreadsheet: all of them, or none. A line
 * is subscribed unless its row says otherwise, and options that the row leaves out stay. */
#pragma once
#include "gateway/admin/operation.h"
#include "gateway/http/csv.h"

struct csv_options subscriber_import_options(const struct config *config);
enum smc_err subscriber_import(struct operation *op, struct csv_reader *table);
