/* ledger.h - reading and writing the ledger, and the monthly sums that give a balance quickly. */
#pragma once
#include "gateway/model/ledger_entry.h"
#include "gateway/model/message.h"
#include "gateway/store/rows.h"
#include "gateway/store/store.h"

/* Entries that follow one another travel together. Add their sum in the same transaction. */
void store_insert_entry(struct store *store, const struct ledger_entry *entry);
void store_add_to_balance(struct store *store, int tenant_id, int64_t amount);

int64_t store_balance(struct store *store, int tenant_id);
/* As the month began. Here and below, a month is written as 2030-01. */
int64_t store_opening_balance(struct store *store, int tenant_id, const char *month);
/* False when no credit has that reference. */
bool store_find_credit(struct store *store, int tenant_id, const char *reference, int64_t *amount);

/* Newest first. */
struct sql_rows store_list_entries(struct store *store, int tenant_id, int64_t before_id,
                                   size_t limit);
bool store_next_entry(struct sql_rows *rows, struct ledger_entry *out);

struct statement_line {
    struct ledger_entry sum; /* of the month's entries for one subject, with the first one's kind */
    /* Of its message. `to` is "" for a credit, and for a message that has been forgotten. */
    const char *from, *to, *reference, *channel_name, *status_name;
    enum message_kind kind;
    enum direction direction;
    int parts;
};

/* In the order of their subjects, which is that of time. after_subject is "" at first. */
struct sql_rows store_list_statement(struct store *store, int tenant_id, const char *month,
                                     const char *after_subject, size_t limit);
bool store_next_statement_line(struct sql_rows *rows, struct statement_line *out);
