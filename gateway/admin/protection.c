#include "gateway/admin/protection.h"

#include "gateway/admin/page.h"
#include "gateway/admin/subscribers.h"
#include "gateway/service/deliver/subscriber.h"

static json_t *protection_json(const struct subscriber *line)
{
    return json_pack("{ss sb}", "number", line->number, "subscribed", line->subscribed);
}

enum smc_err protection_list(struct operation *op)
{
    struct page page;
    enum smc_err err = page_open(&page, op, PAGE_BY_NUMBER);
    if (err)
        return err;
    struct sql_rows rows = store_list_protected(op->store, page.after_number, page.fetch);
    for (struct subscriber line; store_next_subscriber(&rows, &line);)
        page_add_by_number(&page, protection_json(&line), line.number);
    return page_answer(&page, op, "numbers");
}

enum smc_err protection_add(struct operation *op)
{
    struct subscriber line;
    enum smc_err err = subscribers_lock(op, false, &line);
    if (err)
        return err;
    line.protected = true;
    subscriber_save(op->service, &line);
    return operation_answer(op, protection_json(&line));
}

static enum smc_err find(struct operation *op, struct subscriber *line)
{
    enum smc_err err = subscribers_lock(op, false, line);
    if (!err && !line->protected)
        return fault_set(op->fault, SMC_ERR_NOT_FOUND, "number", "this number is not protected");
    return err;
}

enum smc_err protection_show(struct operation *op)
{
    struct subscriber line;
    enum smc_err err = find(op, &line);
    return err ? err : operation_answer(op, protection_json(&line));
}

enum smc_err protection_remove(struct operation *op)
{
    struct subscriber line;
    enum smc_err err = find(op, &line);
    if (err)
        return err;
    line.protected = false;
    subscriber_save(op->service, &line);
    op->changes = json_pack("{s{sb sb}}", "protected", "from", true, "to", false);
    return SMC_OK;
}
