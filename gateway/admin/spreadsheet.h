/* spreadsheet.h - repairs what spreadsheets do to telephone numbers. */
#pragma once
#include <jansson.h>

#include "gateway/config/config.h"

/* Undoes, in a row's cell, a lost leading zero and the marks that keep a number as text.
 * Refuses a number that was rounded or has two readings; leaves the rest to the dial plan. */
enum smc_err spreadsheet_mend_number(const struct config_dialplan *plan, json_t *cells,
                                     const char *column, struct fault *fault);
