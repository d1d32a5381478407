/* page.h - one page of a long list: {NAME: [...], "next": cursor or null}. The cursor is the key
 * of the page's last row, so rows that are added meanwhile shift nothing. Keys are ids, which
 * fall, telephone numbers, which rise, or the places of messages. */
#pragma once
#include "gateway/admin/operation.h"

enum page_order { PAGE_BY_ID, PAGE_BY_NUMBER, PAGE_BY_PLACE };

struct page {
    size_t fetch; /* rows to ask the store for: one more than fit, to learn if others follow */
    int64_t before_id;
    const char *after_number;   /* NULL on the first page */
    struct message_place place; /* zeroed on the first page */
    bool more;                  /* set it when a page is cut short of its limit */

    json_t *rows; /* private, here and below */
    char last_key[NUMBER_SIZE];
};

/* Reads the fields "limit" and "cursor", and closes the fields. After SMC_OK, end with
 * page_answer. */
enum smc_err page_open(struct page *page, struct operation *op, enum page_order order);
/* Each takes the row's reference. */
void page_add_by_id(struct page *page, json_t *row, int64_t id);
void page_add_by_number(struct page *page, json_t *row, const char *number);
void page_add_by_place(struct page *page, json_t *row, struct message_place place);
enum smc_err page_answer(struct page *page, struct operation *op, const char *name);

/* A place as a cursor. The first returns out. */
char *page_format_place(struct message_place place, char out[NUMBER_SIZE]);
bool page_parse_place(const char *cursor, struct message_place *out);
