#include "gateway/admin/operation.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum smc_err operation_answer(struct operation *op, json_t *result)
{
    op->result = result;
    return SMC_OK;
}

enum smc_err operation_answer_list(struct operation *op, const char *name, json_t *rows)
{
    return operation_answer(op, json_pack("{so}", name, rows));
}

enum smc_err operation_no_such(struct operation *op, const char *field, const char *thing)
{
    return fault_set(op->fault, SMC_ERR_NOT_FOUND, field, "there is no such %s", thing);
}

int64_t operation_id(const struct operation *op)
{
    int64_t id;
    return text_to_int(op->key, 1, INT64_MAX, &id) ? id : -1;
}

int operation_read_tenant(struct operation *op, enum field_need need, int otherwise)
{
    const char *name = fields_text(&op->fields, "tenant", need);
    const struct tenant *tenant =
        name ? directory_tenant_named(&op->service->directory, name) : NULL;
    if (name && !tenant)
        fields_refuse(&op->fields, "tenant", "there is no such tenant");
    return tenant ? tenant->id : otherwise;
}

const char *operation_tenant_name(const struct operation *op, int tenant_id)
{
    const struct tenant *tenant = directory_tenant(&op->service->directory, tenant_id);
    return tenant ? tenant->name : NULL;
}

void operation_drop_results(struct operation *op)
{
    json_t **values[] = { &op->result, &op->errors, &op->summary, &op->changes };
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        json_decref(*values[i]);
        *values[i] = NULL;
    }
    op->unfinished = false;
    op->columns = NULL;
    spool_clear(&op->table);
}
