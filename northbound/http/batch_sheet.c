#include "northbound/http/batch_sheet.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "northbound/http/submission.h"

enum { PLACEHOLDERS_MAX = 64, COLUMNS_MAX = SUBMISSION_FIELD_COUNT + PLACEHOLDERS_MAX };
/* A short request could otherwise ask for gigabytes. */
enum { TEXTS_MIB_MAX = 32 };

/* Some of the text, and the placeholder that follows it. The last has none. */
struct piece {
    struct writer before;
    char *heading;
    char key[8];        /* for a column that is no field of a submission */
    const char *column; /* under which the row's cells hold its value */
    bool may_be_empty;
};

struct batch_sheet {
    const char *columns[COLUMNS_MAX], *headings[COLUMNS_MAX];
    size_t column_count, required_count;
    const char *defaults[SUBMISSION_FIELD_COUNT];
    struct piece pieces[PLACEHOLDERS_MAX + 1];
    size_t piece_count; /* 0: each row has its own text */
};

/* A heading has one meaning: the first that it is given. Returns that. */
static const char *add_column(struct batch_sheet *sheet, const char *column, const char *heading)
{
    for (size_t i = 0; i < sheet->column_count; i++)
        if (csv_same_heading(sheet->headings[i], heading))
            return sheet->columns[i];
    sheet->headings[sheet->column_count] = heading;
    return sheet->columns[sheet->column_count++] = column;
}

/* A column that fills the text is only that, even if it is called "from". A reference is both. */
static bool add_placeholder(struct batch_sheet *sheet, struct piece *piece, const char *name,
                            size_t len)
{
    piece->may_be_empty = len > 0 && name[len - 1] == '?';
    piece->heading = memory_format("%.*s", (int)(len - piece->may_be_empty), name);
    TEXT_FORMAT(piece->key, "{%zu}", sheet->piece_count);
    bool is_reference = csv_same_heading(piece->heading, "reference");
    piece->column = add_column(sheet, is_reference ? "reference" : piece->key, piece->heading);
    return !csv_same_heading(piece->heading, "");
}

/* Returns what is wrong with the text, or NULL. */
static const char *read_text(struct batch_sheet *sheet, const char *text)
{
    struct piece *piece = &sheet->pieces[sheet->piece_count++];
    while (*text) {
        bool is_brace = *text == '{' || *text == '}';
        if (!is_brace || text[1] == *text) {
            writer_u8(&piece->before, (uint8_t)*text);
            text += 1 + is_brace;
            continue;
        }
        size_t len = strcspn(text + 1, "{}");
        if (*text != '{' || text[1 + len] != '}')
            return "a placeholder is written {column}, and a brace of the text's own {{ or }}";
        if (sheet->piece_count > PLACEHOLDERS_MAX)
            return "the text has more than 64 placeholders";
        if (!add_placeholder(sheet, piece, text + 1, len))
            return "a placeholder names no column";
        text += len + 2;
        piece = &sheet->pieces[sheet->piece_count++];
    }
    return NULL;
}

struct batch_sheet *batch_sheet_read(struct fields *query)
{
    struct batch_sheet *sheet = MEMORY_NEW(struct batch_sheet);
    const char *number = fields_text(query, "number_column", FIELD_OPTIONAL);
    const char *text = fields_text(query, "text", FIELD_OPTIONAL);
    add_column(sheet, "to", number ? number : "to");
    const char *mistake = text ? read_text(sheet, text) : NULL;
    if (mistake)
        fields_refuse(query, "text", "%s", mistake);
    if (!text)
        add_column(sheet, "text", "text");
    sheet->required_count = sheet->column_count;
    for (size_t i = SUBMISSION_REQUIRED_COUNT; i < SUBMISSION_FIELD_COUNT; i++) {
        add_column(sheet, submission_fields[i], submission_fields[i]);
        sheet->defaults[i] = fields_text(query, submission_fields[i], FIELD_OPTIONAL);
    }
    return sheet;
}

void batch_sheet_free(struct batch_sheet *sheet)
{
    for (size_t i = 0; sheet && i < sheet->piece_count; i++) {
        writer_free(&sheet->pieces[i].before);
        free(sheet->pieces[i].heading);
    }
    free(sheet);
}

struct csv_options batch_sheet_options(const struct batch_sheet *sheet)
{
    return (struct csv_options){ .columns = sheet->columns,
                                 .headings = sheet->headings,
                                 .column_count = sheet->column_count,
                                 .required_count = sheet->required_count };
}

static enum smc_err fill_text(const struct batch_sheet *sheet, json_t *cells, struct fault *fault)
{
    struct writer text = { 0 };
    enum smc_err err = SMC_OK;
    for (size_t i = 0; i < sheet->piece_count && !err; i++) {
        const struct piece *piece = &sheet->pieces[i];
        writer_bytes(&text, piece->before.bytes, piece->before.len);
        if (!piece->column)
            continue;
        const char *value = json_string_value(json_object_get(cells, piece->column));
        writer_text(&text, value);
        if (!*value && !piece->may_be_empty)
            err = fault_set(fault, SMC_ERR_INVALID, "text",
                            "the column %s is empty; write {%s?} in the text if it may be",
                            piece->heading, piece->heading);
        else if (text.len > HTTPD_BODY_SMALL)
            err = fault_set(fault, SMC_ERR_TOO_LONG, "text", "the text is too long for %d parts",
                            BODY_PARTS_MAX);
    }
    for (size_t i = 0; i < sheet->piece_count; i++)
        json_object_del(cells, sheet->pieces[i].key);
    if (!err)
        json_object_set_new(cells, "text", json_string_nocheck(writer_string(&text)));
    writer_free(&text);
    return err;
}

enum smc_err batch_sheet_fill(const struct batch_sheet *sheet, json_t *cells, struct fault *fault)
{
    for (size_t i = 0; i < SUBMISSION_FIELD_COUNT; i++)
        if (sheet->defaults[i] && !json_string_length(json_object_get(cells, submission_fields[i])))
            json_object_set_new(cells, submission_fields[i], json_string(sheet->defaults[i]));
    return sheet->piece_count ? fill_text(sheet, cells, fault) : SMC_OK;
}

enum smc_err batch_sheet_check_size(const struct batch_sheet *sheet, struct csv_reader *table,
                                    struct fault *fault)
{
    const struct csv_place start = csv_tell(table);
    const size_t most = (size_t)TEXTS_MIB_MAX << 20;
    size_t bytes = 0;
    for (struct csv_row row; sheet->piece_count && bytes <= most && csv_next(table, &row);)
        if (row.cells && fill_text(sheet, row.cells, NULL) == SMC_OK)
            bytes += json_string_length(json_object_get(row.cells, "text"));
    csv_seek(table, start);
    if (bytes > most)
        return fault_set(fault, SMC_ERR_TOO_LONG, "text",
                         "the texts come to more than %d MiB: split the file", TEXTS_MIB_MAX);
    return SMC_OK;
}
