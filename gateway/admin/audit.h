/* audit.h - the audit log: who changed what. perform.c writes it, so no operation has to. */
#pragma once
#include "gateway/admin/operation.h"

/* In the transaction that made the change. */
void audit_record(struct operation *op);
operation_fn audit_list;
