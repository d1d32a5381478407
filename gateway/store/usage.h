/* usage.h - counts of the messages that ended, by UTC day. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

struct usage {
    int tenant_id;
    enum direction direction;
    enum channel channel;
    enum status outcome;
    int64_t messages, parts;
    const char *day; /* in a listing: 2030-01-31 */
};

/* Adds to today's counts. It waits for no other transaction. */
void store_add_usage(struct store *store, const struct usage *usage);
/* Folds what was added into one row a day, and returns how many entries that took. */
size_t store_fold_usage(struct store *store, size_t limit);
/* Of the day on which this moment falls. tenant_id 0 is any. */
struct sql_rows store_list_usage(struct store *store, int tenant_id, int64_t day_ms);
bool store_next_usage(struct sql_rows *rows, struct usage *out);
