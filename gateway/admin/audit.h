/* audit.h - the audit log: who changed what. perform.c writes it, so no operation has to. */
#pragma once
#include "gateway/admin/operation.h"

/* These note how a record differs from what it was. One that is NULL did not, or does not, exist.
 * The second is for each line of an import, of which the first 1,000 that change are noted. */
void audit_note_record(struct operation *op, const json_t *before, const json_t *after);
void audit_note_row(struct operation *op, const char *number, const json_t *before,
                    const json_t *after);

/* In the transaction that made the change. */
void audit_record(struct operation *op);
operation_fn audit_list;
/* Whether audit_note_row would still record a row. */
bool audit_has_room(const struct operation *op);
