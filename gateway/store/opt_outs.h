/* opt_outs.h - reading and writing tenants' opt-out lists. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/model/opt_out.h"
#include "gateway/store/rows.h"
#include "gateway/store/store.h"

/* Lists an array of numbers. Those that are new come back as the keys of an object, with true where
 * store_take_waiting_for would find something. */
json_t *store_add_opt_outs(struct store *store, int tenant_id, enum opt_out_source source,
                           const json_t *numbers);
/* False when it was not listed. */
bool store_delete_opt_out(struct store *store, int tenant_id, const char *number);

bool store_find_opt_out(struct store *store, int tenant_id, const char *number,
                        struct opt_out *out);
/* Those whose number comes after `after`, which may be NULL, in order. */
struct sql_rows store_list_opt_outs(struct store *store, int tenant_id, const char *after,
                                    size_t limit);
bool store_next_opt_out(struct sql_rows *rows, struct opt_out *out);
/* The whole list as the keys of an object, or NULL if it has more than `limit` numbers. */
json_t *store_read_opt_outs(struct store *store, int tenant_id, size_t limit);

/* Has every process look at these tenants' lists from now on. It locks the directory. */
void store_note_opt_outs(struct store *store, const json_t *tenant_ids);
/* The tenant's messages for this number that have not gone and are not leased, locked. */
struct messages store_take_waiting_for(struct store *store, const char *number, int tenant_id);
