#include "gateway/admin/credit.h"

#include <string.h>

#include "gateway/admin/page.h"
#include "gateway/base/json_value.h"
#include "gateway/model/money.h"

enum { REFERENCE_MAX = 255 };

static enum smc_err answer_balance(struct operation *op, int64_t balance)
{
    const struct tenant *tenant = op->tenant;
    return operation_answer(
        op,
        json_pack("{so sb so}", "balance", money_json(balance), "prepaid", tenant->prepaid,
                  "low_credit", tenant->low_credit ? money_json(tenant->low_credit) : json_null()));
}

enum smc_err credit_show_balance(struct operation *op)
{
    return answer_balance(op, store_balance(op->store, op->tenant->id));
}

enum smc_err credit_add(struct operation *op)
{
    char shown[MONEY_TEXT_SIZE];
    struct ledger_entry entry = { .tenant_id = op->tenant->id, .kind = ENTRY_CREDIT };
    if (money_read(&op->fields, "amount", FIELD_REQUIRED, -MONEY_MAX, MONEY_MAX, &entry.amount) &&
        !entry.amount)
        fields_refuse(&op->fields, "amount", "\"amount\" is zero");
    entry.reference = fields_text(&op->fields, "reference", FIELD_OPTIONAL);
    if (entry.reference && strlen(entry.reference) > REFERENCE_MAX)
        fields_refuse(&op->fields, "reference", "\"reference\" is longer than %d bytes",
                      REFERENCE_MAX);
    enum smc_err err = fields_close(&op->fields);
    if (err)
        return err;

    int64_t earlier, balance = ledger_lock_balance(&op->service->ledger, entry.tenant_id);
    if (entry.reference &&
        store_find_credit(op->store, entry.tenant_id, entry.reference, &earlier)) {
        if (earlier == entry.amount)
            return answer_balance(op, balance);
        return fault_set(op->fault, SMC_ERR_DUPLICATE, "reference",
                         "this reference was used for a credit of %s",
                         money_format(earlier, shown));
    }
    if (entry.amount < 0 && op->tenant->prepaid && balance + entry.amount < 0)
        return fault_set(op->fault, SMC_ERR_CONFLICT, "amount", "the balance is only %s",
                         money_format(balance, shown));
    if (entry.amount > 0 && balance + entry.amount > MONEY_MAX)
        return fault_set(op->fault, SMC_ERR_TOO_LONG, "amount", "a balance is at most %s",
                         money_format(MONEY_MAX, shown));
    uuid_make(entry.subject);
    ledger_add(&op->service->ledger, &entry);
    return answer_balance(op, balance + entry.amount);
}

static json_t *entry_json(const struct ledger_entry *entry)
{
    return json_pack("{so ss so ss? so}", "at", json_time(entry->at_ms), "kind",
                     entry_kind_names[entry->kind], "amount", money_json(entry->amount),
                     "message_id", entry->kind == ENTRY_CREDIT ? NULL : entry->subject, "reference",
                     json_optional_text(entry->reference));
}

enum smc_err credit_list_entries(struct operation *op)
{
    struct page page;
    enum smc_err err = page_open(&page, op, PAGE_BY_ID);
    if (err)
        return err;
    struct sql_rows rows =
        store_list_entries(op->store, op->tenant->id, page.before_id, page.fetch);
    for (struct ledger_entry entry; store_next_entry(&rows, &entry);)
        page_add_by_id(&page, entry_json(&entry), entry.id);
    return page_answer(&page, op, "entries");
}
