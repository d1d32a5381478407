#include "gateway/admin/perform.h"

#include "gateway/admin/audit.h"

enum smc_err perform_operation(struct service *service, struct operation *op, operation_fn *work,
                               struct fault *fault)
{
    op->service = service;
    op->store = service->store;
    op->fault = fault;
    op->tenant = op->tenant_name ? directory_tenant_named(&service->directory, op->tenant_name)
                                 : directory_tenant(&service->directory, op->who.tenant_id);
    if (!op->tenant && (op->tenant_name || op->who.tenant_id))
        return operation_no_such(op, "name", "tenant");
    enum smc_err err = work(op);
    if (!err)
        err = spool_finish(&op->table, fault);
    if (!err && op->audited)
        audit_record(op);
    return err;
}
