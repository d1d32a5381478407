#include "gateway/admin/page.h"

#include "gateway/base/text.h"

enum { LIMIT_DEFAULT = 50, LIMIT_MAX = 1000 };

char *page_format_place(struct message_place place, char out[NUMBER_SIZE])
{
    text_format(out, NUMBER_SIZE, "%lld-%lld", (long long)place.created_us, (long long)place.seq);
    return out;
}

bool page_parse_place(const char *cursor, struct message_place *out)
{
    char time[NUMBER_SIZE], *seq = time;
    return TEXT_COPY(time, cursor) && strsep(&seq, "-") && seq &&
           text_to_int(time, 1, PLACE_LAST_US, &out->created_us) &&
           text_to_int(seq, 1, INT64_MAX, &out->seq);
}

static bool read_cursor(struct page *page, enum page_order order, const char *cursor)
{
    /* 0.1.0 paged messages by id too, and a program may have kept such a cursor. */
    if (order == PAGE_BY_ID || (order == PAGE_BY_PLACE && !strchr(cursor, '-')))
        return text_to_int(cursor, 1, INT64_MAX, &page->before_id);
    if (order == PAGE_BY_PLACE)
        return page_parse_place(cursor, &page->place);
    page->after_number = cursor;
    return true;
}

enum smc_err page_open(struct page *page, struct operation *op, enum page_order order)
{
    int64_t limit = LIMIT_DEFAULT;
    fields_int(&op->fields, "limit", 1, LIMIT_MAX, &limit);
    *page = (struct page){ .fetch = (size_t)limit + 1, .before_id = INT64_MAX };
    const char *cursor = fields_number(&op->fields, "cursor", FIELD_OPTIONAL);
    if (cursor && !read_cursor(page, order, cursor))
        fields_refuse(&op->fields, "cursor", "must be the `next` of an earlier page");
    enum smc_err err = fields_close(&op->fields);
    page->rows = err ? NULL : json_array();
    return err;
}

void page_add_by_number(struct page *page, json_t *row, const char *number)
{
    page->more = json_array_size(page->rows) + 1 == page->fetch;
    if (page->more) {
        json_decref(row);
        return;
    }
    json_array_append_new(page->rows, row);
    TEXT_COPY(page->last_key, number);
}

void page_add_by_id(struct page *page, json_t *row, int64_t id)
{
    char key[sizeof page->last_key];
    TEXT_FORMAT(key, "%lld", (long long)id);
    page_add_by_number(page, row, key);
}

void page_add_by_place(struct page *page, json_t *row, struct message_place place)
{
    page_add_by_number(page, row, page_format_place(place, (char[NUMBER_SIZE]){ 0 }));
}

enum smc_err page_answer(struct page *page, struct operation *op, const char *name)
{
    const char *next = page->more ? page->last_key : NULL;
    return operation_answer(op, json_pack("{so ss?}", name, page->rows, "next", next));
}
