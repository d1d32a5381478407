/* batch_rows.h - the body of a batch, JSON or CSV, as one submission after another. */
#pragma once
#include "gateway/http/csv.h"
#include "gateway/service/accept/batch.h"
#include "northbound/http/batch_sheet.h"
#include "northbound/http/call.h"
#include "northbound/http/json_list.h"

struct batch_place {
    size_t rows_read;
    struct csv_place table;
    struct json_list items;
};

struct batch_rows { /* start it zeroed but for the first three */
    struct httpd_request *request;
    int tenant_id;
    const struct batch_sheet *sheet; /* NULL for JSON */

    struct batch_place place; /* of the next row; put an earlier one back to read again */
    struct csv_reader *table; /* NULL for JSON */
    size_t rows_max;
    bool checked;
};

/* With a digest to fill, this checks the whole body too. */
enum smc_err batch_rows_open(struct batch_rows *rows, size_t rows_max, uint8_t *digest,
                             struct fault *fault);
/* False at the end, or where the body turns out to be damaged or too long. After true, end with
 * submission_clear. */
bool batch_rows_next(struct batch_rows *rows, struct batch_row *row);
/* Whether the body is sound to its end. Commit nothing before this has said so. */
enum smc_err batch_rows_check(struct batch_rows *rows, struct fault *fault);
void batch_rows_close(struct batch_rows *rows);

void batch_rows_write_problem(struct writer *out, const struct batch_row *row);
/* The last members of an answer, once every row has been read, and its closing brace. */
void batch_rows_end_answer(struct writer *out, const struct batch_rows *rows, size_t accepted);
