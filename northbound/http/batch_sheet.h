/* batch_sheet.h - how the rows of a spreadsheet become the fields of submissions: which column has
 * the number, one text with {column} placeholders for all rows, and values for empty cells. */
#pragma once
#include "gateway/http/csv.h"
#include "gateway/http/fields.h"

struct batch_sheet;

/* Reads number_column, text and the other fields of a submission from a query, which must outlive
 * the sheet. Mistakes are reported to the query. */
struct batch_sheet *batch_sheet_read(struct fields *query);
/* NULL is allowed. */
void batch_sheet_free(struct batch_sheet *sheet);

/* They borrow from the sheet. */
struct csv_options batch_sheet_options(const struct batch_sheet *sheet);
/* Turns a row's cells into the fields of its submission. */
enum smc_err batch_sheet_fill(const struct batch_sheet *sheet, json_t *cells, struct fault *fault);
/* Refuses a table whose texts would be too long in all, and leaves it at its place. */
enum smc_err batch_sheet_check_size(const struct batch_sheet *sheet, struct csv_reader *table,
                                    struct fault *fault);
