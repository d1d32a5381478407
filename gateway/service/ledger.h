/* ledger.h - a transaction's changes to tenants' balances. Like the tally, they are kept in memory
 * and written just before the commit, so that no message costs a statement. */
#pragma once
#include "gateway/store/ledger.h"

struct ledger { /* starts as zeroes and a store; the rest is private */
    struct store *store;
    struct account {
        int tenant_id;
        bool locked;
        int64_t stored, change;
    } * accounts; /* by tenant */
    size_t account_count;
    struct ledger_entry *entries;
    size_t entry_count, entry_capacity;
};

/* The balance with this transaction's changes. Until the transaction ends, no other caller of this
 * gets an answer, so whoever asks before spending cannot overdraw. */
int64_t ledger_lock_balance(struct ledger *ledger, int tenant_id);
/* The entry is copied, but its reference must last until the commit. */
void ledger_add(struct ledger *ledger, const struct ledger_entry *entry);

void ledger_write(struct ledger *ledger);
void ledger_clear(struct ledger *ledger);
