/* csv_read.c - records, the header among them, and rows by column name. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/http/csv.h"

#define NO_BREAK_SPACE "\xc2\xa0"

enum { COLUMN_IGNORED = -1 };

struct cursor {
    const char *next;
    size_t row; /* of the record last read */
    char separator;
};

struct record {
    struct writer text; /* the cells, each with its NUL */
    size_t starts[CSV_COLUMNS_MAX];
    size_t count; /* up to the last cell that is not empty; may exceed CSV_COLUMNS_MAX */
    bool unclosed_quote;
    bool stray_quote;
};

struct csv_reader {
    struct csv_options options;
    struct writer file;
    struct cursor cursor;
    struct record record;
    int columns[CSV_COLUMNS_MAX]; /* positions in options.columns */
    size_t width, row_count;
    json_t *ignored, *cells;
};

static const char *skip_blanks(const char *text, char separator)
{
    for (;;) {
        if ((*text == ' ' || *text == '\t') && *text != separator)
            text++;
        else if (text_starts_with(text, NO_BREAK_SPACE))
            text += strlen(NO_BREAK_SPACE);
        else
            return text;
    }
}

/* LF, CRLF, CR, or the CR CR LF of a file whose line ends were converted twice. */
static size_t line_break_len(const char *text)
{
    if (*text != '\r')
        return *text == '\n';
    return text[1] == '\n' ? 2 : text[1] == '\r' && text[2] == '\n' ? 3 : 1;
}

static const char *read_plain(const char *text, char separator, struct writer *out)
{
    size_t span = strcspn(text, (char[]){ separator, '\r', '\n', '\0' }), len = span;
    for (;;) {
        if (len && (text[len - 1] == ' ' || text[len - 1] == '\t'))
            len--;
        else if (len >= 2 && memcmp(text + len - 2, NO_BREAK_SPACE, 2) == 0)
            len -= 2;
        else
            break;
    }
    writer_bytes(out, text, len);
    return text + span;
}

/* From just after the opening quote. */
static const char *read_quoted(const char *text, char separator, struct record *record)
{
    bool several_lines = false;
    while (*text && (*text != '"' || text[1] == '"')) {
        size_t break_len = line_break_len(text);
        several_lines |= break_len > 0;
        writer_u8(&record->text, break_len ? '\n' : (uint8_t)*text);
        text += break_len ? break_len : *text == '"' ? 2 : 1;
    }
    if (!*text) {
        record->unclosed_quote = true;
        return text;
    }
    size_t len = record->text.len;
    text = read_plain(skip_blanks(text + 1, separator), separator, &record->text);
    /* Over several lines, the quote that ended the cell was the start of another row's. */
    if (record->text.len > len)
        *(several_lines ? &record->unclosed_quote : &record->stray_quote) = true;
    return text;
}

static bool read_record(struct cursor *cursor, struct record *record)
{
    const char *text = cursor->next;
    if (!*text)
        return false;
    record->text.len = record->count = 0;
    record->unclosed_quote = record->stray_quote = false;
    for (size_t i = 0;; i++, text++) {
        size_t start = record->text.len;
        text = skip_blanks(text, cursor->separator);
        text = *text == '"' ? read_quoted(text + 1, cursor->separator, record)
                            : read_plain(text, cursor->separator, &record->text);
        if (record->text.len > start)
            record->count = i + 1;
        if (i < CSV_COLUMNS_MAX) {
            record->starts[i] = start;
            writer_u8(&record->text, 0);
        }
        if (*text != cursor->separator)
            break;
    }
    cursor->next = text + line_break_len(text);
    cursor->row++;
    return true;
}

static const char *cell(const struct record *record, size_t i)
{
    return i < record->count ? (const char *)record->text.bytes + record->starts[i] : "";
}

bool csv_same_heading(const char *a, const char *b)
{
    static const char gaps[] = " _-\t\n" NO_BREAK_SPACE;
    for (;; a++, b++) {
        a += strspn(a, gaps);
        b += strspn(b, gaps);
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return false;
        if (!*a)
            return true;
    }
}

static int find_column(const struct csv_options *options, const char *heading)
{
    for (size_t i = 0; i < options->column_count; i++)
        if (csv_same_heading(heading, options->headings[i]))
            return (int)i;
    return COLUMN_IGNORED;
}

static bool is_header(const struct csv_options *options, const struct record *record)
{
    if (record->count > CSV_COLUMNS_MAX)
        return false;
    for (size_t wanted = 0; wanted < options->required_count; wanted++) {
        size_t i = 0;
        while (i < record->count && !csv_same_heading(cell(record, i), options->headings[wanted]))
            i++;
        if (i == record->count)
            return false;
    }
    return true;
}

/* Leaves the cursor before the header: the earliest one, by whichever separator. */
static bool find_header(struct csv_reader *reader)
{
    bool found = false;
    for (const char *separator = ",;\t|"; *separator; separator++) {
        struct cursor before = { writer_string(&reader->file), 0, *separator }, after = before;
        size_t rows_max = found ? reader->cursor.row : CSV_HEADER_ROWS_MAX;
        for (; before.row < rows_max && read_record(&after, &reader->record); before = after)
            if (is_header(&reader->options, &reader->record)) {
                reader->cursor = before;
                found = true;
                break;
            }
    }
    return found;
}

static enum smc_err refuse_header(const struct csv_options *options, struct fault *fault)
{
    struct writer names = { 0 };
    for (size_t i = 0; i < options->required_count; i++)
        writer_format(&names, "%s\"%s\"", i ? " and " : "", options->headings[i]);
    fault_describe(fault, SMC_ERR_INVALID, NULL,
                   "no header: one of the first %d rows must name the column%s %s, "
                   "and have at most %d columns",
                   CSV_HEADER_ROWS_MAX, options->required_count > 1 ? "s" : "",
                   writer_string(&names), CSV_COLUMNS_MAX);
    writer_free(&names);
    return SMC_ERR_INVALID;
}

static enum smc_err read_header(struct csv_reader *reader, struct fault *fault)
{
    if (!find_header(reader))
        return refuse_header(&reader->options, fault);
    read_record(&reader->cursor, &reader->record);
    reader->width = reader->record.count;
    for (size_t i = 0; i < reader->width; i++) {
        const char *heading = cell(&reader->record, i);
        int column = reader->columns[i] = find_column(&reader->options, heading);
        if (column == COLUMN_IGNORED && *heading)
            json_array_append_new(reader->ignored, json_string(heading));
        for (size_t j = 0; j < i && column != COLUMN_IGNORED; j++)
            if (reader->columns[j] == column)
                return fault_set(fault, SMC_ERR_INVALID, NULL,
                                 "row %zu: columns %zu and %zu are both named \"%s\"",
                                 reader->cursor.row, j + 1, i + 1,
                                 reader->options.headings[column]);
    }
    return SMC_OK;
}

static bool read_data(struct csv_reader *reader, struct cursor *cursor)
{
    while (read_record(cursor, &reader->record))
        if (reader->record.count && !is_header(&reader->options, &reader->record))
            return true;
    return false;
}

static enum smc_err count_rows(struct csv_reader *reader, struct fault *fault)
{
    for (struct cursor cursor = reader->cursor; read_data(reader, &cursor);) {
        if (reader->record.unclosed_quote)
            return fault_set(fault, SMC_ERR_INVALID, NULL,
                             "row %zu: a quote is opened and not closed", cursor.row);
        if (++reader->row_count > reader->options.rows_max)
            return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "more than %zu rows: split the file",
                             reader->options.rows_max);
    }
    return SMC_OK;
}

enum smc_err csv_open(const char *bytes, size_t len, const struct csv_options *options,
                      struct csv_reader **out, struct fault *fault)
{
    struct csv_reader *reader = MEMORY_NEW(struct csv_reader);
    reader->options = *options;
    if (!options->headings)
        reader->options.headings = options->columns;
    reader->ignored = memory_checked(json_array());
    reader->cells = memory_checked(json_object());
    enum smc_err err = csv_decode(bytes, len, options->charset, &reader->file, fault);
    if (err == SMC_OK)
        err = read_header(reader, fault);
    if (err == SMC_OK)
        err = count_rows(reader, fault);
    if (err == SMC_OK)
        *out = reader;
    else
        csv_close(reader);
    return err;
}

size_t csv_row_count(const struct csv_reader *reader)
{
    return reader->row_count;
}

json_t *csv_ignored_columns(const struct csv_reader *reader)
{
    return reader->ignored;
}

const char *csv_heading(const struct csv_reader *reader, const char *column)
{
    const struct csv_options *options = &reader->options;
    int position = text_index(options->columns, options->column_count, column);
    return position < 0 ? column : options->headings[position];
}

bool csv_next(struct csv_reader *reader, struct csv_row *row)
{
    if (!read_data(reader, &reader->cursor))
        return false;
    const struct record *record = &reader->record;
    *row = (struct csv_row){ .number = reader->cursor.row };
    if (record->count > reader->width) {
        fault_describe(&row->fault, SMC_ERR_INVALID, NULL,
                       "%zu cells under a header of %zu: put quotes around a cell that holds "
                       "the separator",
                       record->count, reader->width);
    } else if (record->stray_quote) {
        fault_describe(&row->fault, SMC_ERR_INVALID, NULL,
                       "a cell goes on after its closing quote: quote all of it, and double the "
                       "quotes inside");
    } else {
        row->cells = reader->cells;
        for (size_t i = 0; i < reader->width; i++)
            if (reader->columns[i] != COLUMN_IGNORED)
                json_object_set_new_nocheck(row->cells, reader->options.columns[reader->columns[i]],
                                            json_string_nocheck(cell(record, i)));
    }
    return true;
}

struct csv_place csv_tell(const struct csv_reader *reader)
{
    return (struct csv_place){ reader->cursor.next, reader->cursor.row };
}

void csv_seek(struct csv_reader *reader, struct csv_place place)
{
    reader->cursor.next = place.next;
    reader->cursor.row = place.row;
}

void csv_close(struct csv_reader *reader)
{
    if (!reader)
        return;
    writer_free(&reader->file);
    writer_free(&reader->record.text);
    json_decref(reader->ignored);
    json_decref(reader->cells);
    free(reader);
}
