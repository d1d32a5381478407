/* spreadsheet.h - an uploaded CSV file, and what spreadsheets do to the numbers in it. */
#pragma once
#include "gateway/http/csv.h"
#include "gateway/http/httpd.h"

/* Whether the body is a table: by its Content-Type, or else by not being JSON. */
bool spreadsheet_is_sent(struct httpd_request *request);
/* Opens the body, in the charset that Content-Type names, if any. */
enum smc_err spreadsheet_open(struct httpd_request *request, struct csv_options options,
                              struct csv_reader **out, struct fault *fault);

/* Undoes, in a row's cell, a lost leading zero and the marks that keep a number as text.
 * Refuses a number that was rounded or has two readings; leaves the rest to the dial plan. */
enum smc_err spreadsheet_mend_number(const struct config_dialplan *plan, json_t *cells,
                                     const char *column, struct fault *fault);
