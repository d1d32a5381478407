#include "northbound/http/batch_dry_run.h"

#include "gateway/base/json_sink.h"
#include "gateway/model/message_json.h"
#include "gateway/model/money.h"

enum { TEXTS_SHOWN = 5 };

struct totals {
    size_t accepted, parts;
    int64_t price;
    json_t *first;
};

static json_t *sample_json(const struct batch_row *row)
{
    static const char *const shown[] = { "to", "from", "text", "encoding", "parts", "price" };
    json_t *message = message_json(&row->submission.message);
    json_t *sample = json_pack("{sI}", "row", (json_int_t)row->number);
    for (size_t i = 0; i < COUNT_OF(shown); i++)
        if (json_object_get(message, shown[i]))
            json_object_set(sample, shown[i], json_object_get(message, shown[i]));
    json_decref(message);
    return sample;
}

static void count_row(struct totals *totals, const struct batch_row *row)
{
    const struct message *message = &row->submission.message;
    if (totals->accepted++ < TEXTS_SHOWN)
        json_array_append_new(totals->first, sample_json(row));
    totals->parts += message->body.count;
    if (__builtin_add_overflow(totals->price, message->price, &totals->price))
        totals->price = INT64_MAX;
}

enum smc_err batch_dry_run(struct service *service, struct batch_rows *rows, struct writer *out,
                           struct fault *fault)
{
    struct totals totals = { .first = json_array() };
    const char *comma = "\n";
    writer_text(out, "{\"errors\":[");
    for (struct batch_row row; batch_rows_next(rows, &row); submission_clear(&row.submission)) {
        if (!row.fault.code && accept_quote(service, &row.submission, &row.fault) == SMC_OK) {
            count_row(&totals, &row);
            continue;
        }
        writer_text(out, comma);
        batch_rows_write_problem(out, &row);
        comma = ",\n";
    }
    writer_text(out, "\n],\"first\":");
    json_write(out, totals.first);
    json_decref(totals.first);
    writer_format(out, ",\"parts\":%zu,\"price\":\"%s\"", totals.parts,
                  money_format(totals.price, (char[MONEY_TEXT_SIZE]){ 0 }));
    batch_rows_end_answer(out, rows, totals.accepted);
    return batch_rows_check(rows, fault);
}
