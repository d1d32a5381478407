#include "gateway/admin/prices.h"

#include <string.h>

#include "gateway/admin/export.h"
#include "gateway/admin/spreadsheet.h"
#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/model/money.h"
#include "gateway/model/price_list.h"
#include "gateway/numbering/pattern.h"

enum { PRICES_MAX = 10000 };
#define PER_PART_MAX (1000000 * MONEY_UNIT)

static const char *const columns[] = { "range", "per_part", "channel", NULL };

static json_t *prices_json(json_t *list)
{
    json_t *rows = json_array(), *prices, *amount;
    const char *range, *channel;
    json_object_foreach(list, range, prices)
    {
        json_object_foreach(prices, channel, amount)
        {
            json_array_append_new(rows, json_pack("{ss so so}", "range", range, "channel",
                                                  json_optional_text(channel), "per_part",
                                                  money_json(json_integer_value(amount))));
        }
    }
    return rows;
}

enum smc_err prices_show(struct operation *op)
{
    bool as_table = export_is_wanted(op);
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;
    json_t *rows = prices_json(op->tenant->prices);
    return as_table ? export_rows(op, columns, rows) : operation_answer_list(op, "prices", rows);
}

static enum smc_err read_price(const struct config *config, json_t *row, bool textual, json_t *list,
                               struct fault *fault)
{
    struct fields fields;
    char range[PATTERN_SIZE];
    int channel = CHANNEL_NONE;
    int64_t per_part = 0;
    if (!json_is_object(row))
        return fault_set(fault, SMC_ERR_INVALID, NULL, "it must be an object");
    fields_open(&fields, row, textual, fault);
    const char *typed = fields_text(&fields, "range", FIELD_REQUIRED);
    fields_choice(&fields, "channel", channel_names, CHANNEL_COUNT, &channel);
    money_read(&fields, "per_part", FIELD_REQUIRED, 0, PER_PART_MAX, &per_part);
    enum smc_err err = fields_close(&fields);
    if (!err)
        err = pattern_parse(&config->dialplan, typed, "range", range, fault);
    if (!err && !price_list_add(list, range, (enum channel)channel, per_part))
        return fault_set(fault, SMC_ERR_INVALID, "range", "%s already has a price for this channel",
                         range);
    return err;
}

/* Takes the list. */
static enum smc_err save(struct operation *op, json_t *list, enum smc_err err)
{
    if (!err) {
        store_save_prices(op->store, op->tenant->id, list);
        operation_answer_list(op, "prices", prices_json(list));
    }
    json_decref(list);
    return err;
}

enum smc_err prices_replace(struct operation *op)
{
    struct fault cause;
    json_t *rows = fields_array(&op->fields, "prices", FIELD_REQUIRED), *list = json_object();
    if (json_array_size(rows) > PRICES_MAX)
        fields_refuse(&op->fields, "prices", "a tenant has at most %d prices", PRICES_MAX);
    for (size_t i = 0; i < json_array_size(rows) && i < PRICES_MAX; i++)
        if (read_price(op->service->config, json_array_get(rows, i), false, list, &cause) != SMC_OK)
            fields_refuse(&op->fields, "prices", "price %zu: %s", i + 1, cause.detail);
    return save(op, list, fields_close(&op->fields));
}

struct csv_options prices_import_options(void)
{
    return (struct csv_options){
        .columns = columns, .column_count = 3, .required_count = 2, .rows_max = PRICES_MAX
    };
}

/* Spreadsheets in most of our countries write 0,05. No price has a thousands separator. */
static void mend_decimal_comma(json_t *cell)
{
    char text[MONEY_TEXT_SIZE];
    if (cell && TEXT_COPY(text, json_string_value(cell)) && strchr(text, ',')) {
        *strchr(text, ',') = '.';
        json_string_set(cell, text);
    }
}

static enum smc_err import_row(struct operation *op, const struct csv_row *row, void *list)
{
    const struct config *config = op->service->config;
    mend_decimal_comma(json_object_get(row->cells, "per_part"));
    enum smc_err err = spreadsheet_mend_number(&config->dialplan, row->cells, "range", op->fault);
    return err ? err : read_price(config, row->cells, true, list, op->fault);
}

enum smc_err prices_import(struct operation *op, struct csv_reader *table)
{
    json_t *list = json_object();
    return save(op, list, spreadsheet_import(op, table, import_row, list));
}
