/* directory.h - reads the directory again when it has changed. */
#pragma once
#include "gateway/model/directory.h"
#include "gateway/store/tenants.h"

/* Costs nothing unless it had changed when the transaction began. */
void store_refresh_directory(struct store *store, struct directory *directory);
/* For a transaction that has waited for a lock, and has changed nothing yet. Pointers into the
 * directory do not last. */
void store_reread_directory(struct store *store, struct directory *directory);
