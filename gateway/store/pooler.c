#include "gateway/store/pooler.h"

#include "gateway/base/text.h"
#include "gateway/store/connection.h"

/* 0 when there is no answer. This prepares nothing, since that would stay in a shared session. */
static int64_t ask_pid(struct store *store)
{
    int64_t pid = 0;
    connection_run(store, "SELECT pg_backend_pid()");
    if (!store_failed(store) && PQntuples(store->result) == 1)
        text_to_int(PQgetvalue(store->result, 0, 0), 1, INT32_MAX, &pid);
    return pid;
}

/* A pooler either lends our session to a second client, or lends us another one. */
static bool shares_sessions(struct store *ours, const struct config *config)
{
    int64_t first = ask_pid(ours);
    if (!first || first == PQbackendPID(ours->conn))
        return false;
    int64_t second = ask_pid(ours);
    struct store *other = store_new();
    connection_open(other, config);
    int64_t theirs = ask_pid(other), third = ask_pid(ours);
    store_free(other);
    return theirs == first || (second && second != first) || (third && third != first);
}

enum smc_err store_check_pooler(const struct config *config, struct fault *fault)
{
    struct store *store = store_new();
    connection_open(store, config);
    bool shared = shares_sessions(store, config);
    store_free(store);
    if (!shared)
        return SMC_OK;
    return fault_set(fault, SMC_ERR_UNSUPPORTED, "database.url",
                     "database.url leads to a pooler in transaction mode, which shares sessions; "
                     "connect to PostgreSQL itself, or set PgBouncer's pool_mode = session");
}
