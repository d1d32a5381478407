/* spreadsheet.h - reading the rows that people type into spreadsheets, and saying which are bad. */
#pragma once
#include "gateway/admin/operation.h"
#include "gateway/http/csv.h"

/* Opens a row's cells as fields, in which yes and no may be in any of our languages. */
void spreadsheet_open_fields(struct fields *fields, json_t *cells, struct fault *fault);

/* For the row that begins at `place`, which has been refused: the cell of the column at fault, as
 * it was before any repair. It is also quoted in the fault's detail. NULL when the fault names no
 * column, or one that holds a message's text. The result lasts until the table's next row. */
const char *spreadsheet_quote(struct csv_reader *table, struct csv_place place,
                              struct fault *fault);

/* Takes one row, whose cells it may change. It reports to op->fault. */
typedef enum smc_err spreadsheet_row_fn(struct operation *op, const struct csv_row *row, void *arg);
/* Offers every row. If any is bad, so is the import: op->errors has an entry for each bad row, and
 * the fault is the first one's. */
enum smc_err spreadsheet_import(struct operation *op, struct csv_reader *table,
                                spreadsheet_row_fn *take, void *arg);

/* Undoes, in a row's cell, a lost leading zero and the marks that keep a number as text.
 * Refuses a number that was rounded or has two readings; leaves the rest to the dial plan. */
enum smc_err spreadsheet_mend_number(const struct config_dialplan *plan, json_t *cells,
                                     const char *column, struct fault *fault);
