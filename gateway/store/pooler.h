/* pooler.h - whether a pooler stands between us and PostgreSQL, and shares sessions. */
#pragma once
#include "gateway/store/store.h"

/* SMC_ERR_UNSUPPORTED if statements on one connection can reach different sessions, as with
 * PgBouncer in transaction mode. Our prepared statements, LISTEN and settings need one session.
 * A database that cannot be reached is not this function's to report. */
enum smc_err store_check_pooler(const struct config *config, struct fault *fault);
