/* csv.h - tables as spreadsheets save them.
 *
 * The reader finds the encoding, the separator and the header by itself. What it cannot tell
 * for sure it refuses, naming the row as a spreadsheet numbers it. */
#pragma once
#include <jansson.h>

#include "gateway/base/fault.h"
#include "gateway/base/writer.h"

enum { CSV_COLUMNS_MAX = 256, CSV_HEADER_ROWS_MAX = 50 };

struct csv_options {
    const char *const *columns;  /* the names that have a meaning, the required ones first */
    const char *const *headings; /* NULL, or what each of them is called in this file */
    size_t column_count, required_count;
    const char *charset; /* as the sender declared it; NULL or "" when unknown */
    size_t rows_max;
};

struct csv_row {
    size_t number;
    json_t *cells;      /* strings by column name, for fields_open; valid until the next row */
    struct fault fault; /* when cells is NULL: why this row cannot be read */
};

struct csv_place {
    const char *next;
    size_t row;
};

struct csv_reader;

/* Checks the whole file, so that nothing is acted upon if its end is damaged. The bytes are
 * copied; options->columns is borrowed. */
enum smc_err csv_open(const char *bytes, size_t len, const struct csv_options *options,
                      struct csv_reader **out, struct fault *fault);
size_t csv_row_count(const struct csv_reader *reader);
/* The headings that are none of options->columns, as an array that the reader owns. */
json_t *csv_ignored_columns(const struct csv_reader *reader);
/* What one of options->columns is called in this file. */
const char *csv_heading(const struct csv_reader *reader, const char *column);
/* False at the end. Empty rows and repeats of the header are passed over. */
bool csv_next(struct csv_reader *reader, struct csv_row *row);
/* These save the position and return to it, so that rows can be read again. */
struct csv_place csv_tell(const struct csv_reader *reader);
void csv_seek(struct csv_reader *reader, struct csv_place place);
/* NULL is allowed. */
void csv_close(struct csv_reader *reader);

/* Whether two headings differ only in case and gaps, as "Send At" and send_at do. */
bool csv_same_heading(const char *a, const char *b);

/* Fills an empty writer with the file as UTF-8, without a byte order mark. csv_open does this
 * itself. */
enum smc_err csv_decode(const char *bytes, size_t len, const char *charset, struct writer *out,
                        struct fault *fault);

/* Appends a row (RFC 4180). A cell that a spreadsheet would run as a formula gets an apostrophe
 * before it. NULL is an empty cell. */
void csv_write_row(struct writer *out, const char *const *cells, size_t count);
