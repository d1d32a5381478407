#include "gateway/service/ledger.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/store/meters.h"

static struct account *account_of(struct ledger *ledger, int tenant_id)
{
    size_t at = 0, count = ledger->account_count;
    while (at < count && ledger->accounts[at].tenant_id < tenant_id)
        at++;
    if (at == count || ledger->accounts[at].tenant_id != tenant_id) {
        ledger->accounts =
            memory_resize(ledger->accounts, ++ledger->account_count, sizeof *ledger->accounts);
        memmove(ledger->accounts + at + 1, ledger->accounts + at,
                (count - at) * sizeof *ledger->accounts);
        ledger->accounts[at] = (struct account){ .tenant_id = tenant_id };
    }
    return &ledger->accounts[at];
}

int64_t ledger_lock_balance(struct ledger *ledger, int tenant_id)
{
    struct account *account = account_of(ledger, tenant_id);
    if (!account->locked) {
        store_lock_meters(ledger->store);
        account->stored = store_balance(ledger->store, tenant_id);
        account->locked = true;
    }
    return account->stored + account->change;
}

void ledger_add(struct ledger *ledger, const struct ledger_entry *entry)
{
    if (ledger->entry_count == ledger->entry_capacity) {
        ledger->entry_capacity = 2 * ledger->entry_capacity + 16;
        ledger->entries = memory_resize(ledger->entries, ledger->entry_capacity, sizeof *entry);
    }
    ledger->entries[ledger->entry_count++] = *entry;
    account_of(ledger, entry->tenant_id)->change += entry->amount;
}

/* Balances are changed last and in the order of tenants, so they can cause no deadlock. */
void ledger_write(struct ledger *ledger)
{
    for (size_t i = 0; i < ledger->entry_count; i++)
        store_insert_entry(ledger->store, &ledger->entries[i]);
    for (size_t i = 0; i < ledger->account_count; i++)
        if (ledger->accounts[i].change)
            store_add_to_balance(ledger->store, ledger->accounts[i].tenant_id,
                                 ledger->accounts[i].change);
}

void ledger_clear(struct ledger *ledger)
{
    free(ledger->accounts);
    free(ledger->entries);
    *ledger = (struct ledger){ .store = ledger->store };
}
