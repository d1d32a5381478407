#include "gateway/admin/perform.h"

#include "gateway/admin/audit.h"
#include "gateway/admin/condition.h"
#include "gateway/base/text.h"

static bool is_conditional(const struct operation *op)
{
    return op->if_match || op->if_none_match;
}

/* A record can be named in several ways, and by several routes, so one lock serves for all of
 * them. A conditional change holds it alone; other changes do not wait for each other. */
static void take_turn(struct operation *op)
{
    static const char lock[] = "conditional change";
    if (is_conditional(op))
        store_lock(op->store, lock);
    else
        store_lock_shared(op->store, lock);
    store_reread_directory(op->store, &op->service->directory);
}

static enum smc_err find_tenant(struct operation *op)
{
    const struct directory *directory = &op->service->directory;
    op->tenant = op->tenant_name ? directory_tenant_named(directory, op->tenant_name)
                                 : directory_tenant(directory, op->who.tenant_id);
    bool missing = !op->tenant && (op->tenant_name || op->who.tenant_id);
    return missing ? operation_no_such(op, "name", "tenant") : SMC_OK;
}

/* What a GET of the same path would give. *record is NULL when there is none. */
static enum smc_err read_record(const struct operation *op, json_t **record)
{
    struct fault fault;
    struct operation reading = *op;
    reading.method = "GET";
    reading.fault = &fault;
    reading.accepts_csv = false;
    fields_open(&reading.fields, NULL, true, &fault);
    enum smc_err err = op->show(&reading);
    *record = err ? NULL : json_incref(reading.result);
    operation_drop_results(&reading);
    if (!err || err == SMC_ERR_NOT_FOUND)
        return SMC_OK;
    *op->fault = fault;
    return err;
}

static enum smc_err change_record(struct operation *op, operation_fn *work)
{
    json_t *before;
    enum smc_err err = read_record(op, &before);
    if (!err)
        err = condition_check(op->if_match, op->if_none_match, before, op->fault);
    if (!err)
        err = work(op);
    if (!err && before)
        audit_note_record(op, before, op->result);
    json_decref(before);
    return err;
}

enum smc_err perform_operation(struct service *service, struct operation *op, operation_fn *work,
                               struct fault *fault)
{
    op->service = service;
    op->store = service->store;
    op->fault = fault;
    bool reads = text_equal(op->method, "GET"), changes_record = op->show && !reads;
    if (changes_record && op->audited)
        take_turn(op);
    enum smc_err err = find_tenant(op);
    if (!err)
        err = changes_record ? change_record(op, work) : work(op);
    if (!err)
        err = spool_finish(&op->table, fault);
    if (!err && op->show && reads && op->result)
        condition_etag(op->result, op->etag);
    if (!err && op->audited && !op->resumed)
        audit_record(op);
    return err;
}
