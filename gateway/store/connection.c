#include "gateway/store/connection.h"

#include <errno.h>
#include <poll.h>
#include <string.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

/* Our statements are written for their indexes. A queue's statistics are always stale, and
 * a plan made while it was empty would otherwise scan it once it is full. The time-outs free
 * the locks and the connection of a process that was paused or cut off, or gave up waiting. */
static const char session_settings[] =
    "SET plan_cache_mode = force_generic_plan; SET enable_seqscan = off;"
    "SET enable_bitmapscan = off; SET jit = off; SET max_parallel_workers_per_gather = 0;"
    "SET idle_in_transaction_session_timeout = '15s'; SET client_min_messages = warning;"
    "SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 5;"
    "SET tcp_user_timeout = '15s'; SET client_connection_check_interval = '2s';"
    "SET default_transaction_isolation = 'read committed'; SET timezone = 'UTC';"
    "SELECT set_config('synchronous_commit', 'on', false)"
    " WHERE current_setting('synchronous_commit') = 'off'";

/* No time-out of the server's covers a session that waits for its client in mid-statement, as
 * in a COPY, and it would keep its locks for as long as that process stays paused. */
static const char end_stalled_sessions[] =
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
    " WHERE datname = current_database() AND usename = current_user"
    " AND application_name LIKE 'smcgw-%' AND state = 'active'"
    " AND wait_event IN ('ClientRead', 'ClientWrite') AND query_start < now() - interval '15s'";

/* libpq gives a line for each host that it tried, and indents the hints between them. */
static void lose_connection(struct store *store, const char *why)
{
    struct writer causes = { 0 };
    for (size_t len; *why; why += len + (why[len] != '\0')) {
        len = strcspn(why, "\n");
        if (len > 0 && *why != '\t')
            writer_format(&causes, "%s%.*s", causes.len ? "; " : "", (int)len, why);
    }
    fault_describe(&store->fault, SMC_ERR_UNAVAILABLE, NULL, "the database is unavailable: %s",
                   writer_string(&causes));
    writer_free(&causes);
    connection_close(store);
}

/* When its wait for a synchronous standby is cancelled, COMMIT succeeds with only a warning. */
static void on_notice(void *arg, const PGresult *notice)
{
    struct store *store = arg;
    const char *source = PQresultErrorField(notice, PG_DIAG_SOURCE_FUNCTION);
    if (source && text_equal(source, "SyncRepWaitForLSN"))
        fault_describe(&store->fault, SMC_ERR_UNAVAILABLE, NULL,
                       "the database is unavailable: no standby confirmed the commit");
}

static void connect_to(struct store *store, const char *url)
{
    /* libpq's own complaint about a malformed string can quote the password. */
    PQconninfoOption *parsed = *url ? PQconninfoParse(url, NULL) : NULL;
    if (!parsed) {
        fault_describe(&store->fault, SMC_ERR_SYSTEM, "database.url",
                       "database.url is not a libpq connection string or URI");
        return;
    }
    PQconninfoFree(parsed);

    char timeout_s[24];
    TEXT_FORMAT(timeout_s, "%lld", (long long)(store->timeout_ms + 999) / 1000);
    /* What comes before dbname is a default that the URL can override. */
    const char *const settings[][2] = {
        { "connect_timeout", timeout_s },
        { "target_session_attrs", "read-write" },
        { "keepalives_idle", "5" },
        { "keepalives_interval", "2" },
        { "keepalives_count", "3" },
        { "tcp_user_timeout", "15000" },
        { "fallback_application_name", program_invocation_short_name },
        { "dbname", url },
        { "client_encoding", "UTF8" },
        { NULL, NULL },
    };
    const char *keys[COUNT_OF(settings)], *values[COUNT_OF(settings)];
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        keys[i] = settings[i][0];
        values[i] = settings[i][1];
    }
    store->conn = PQconnectdbParams(keys, values, 1);
    if (PQstatus(store->conn) != CONNECTION_OK || PQsetnonblocking(store->conn, 1) != 0) {
        lose_connection(store, PQerrorMessage(store->conn));
        return;
    }
    PQsetNoticeReceiver(store->conn, on_notice, store);
    connection_run(store, session_settings);
}

void connection_open(struct store *store, const struct config *config)
{
    bool had_timed_out = store->timed_out;
    store->fault.code = SMC_OK;
    store->timed_out = false;
    store->timeout_ms = config->database.timeout.ms;
    if (!store->conn)
        connect_to(store, config->database.url);
    if (had_timed_out)
        connection_run(store, end_stalled_sessions);
}

void connection_close(struct store *store)
{
    PQfinish(store->conn);
    store->conn = NULL;
    store->prepared_count = 0;
    store->schema_checked = false;
    store->listening = 0;
}

/* Until PQgetResult would not block. */
static bool wait_for_result(struct store *store, int64_t deadline_ms)
{
    for (;;) {
        int unsent = PQflush(store->conn);
        if (unsent == 0 && !PQisBusy(store->conn))
            return true;
        if (unsent < 0)
            break;
        int64_t left_ms = deadline_ms - clock_steady_ms();
        struct pollfd socket = { PQsocket(store->conn), unsent ? POLLIN | POLLOUT : POLLIN, 0 };
        if (poll(&socket, 1, left_ms > 0 ? (int)left_ms : 0) == 0) {
            store->timed_out = true;
            lose_connection(store, "it did not answer in time");
            return false;
        }
        if (!PQconsumeInput(store->conn))
            break;
    }
    lose_connection(store, PQerrorMessage(store->conn));
    return false;
}

/* During a COPY libpq is never busy, so the wait for a result ends with the last byte sent. */
bool connection_flush(struct store *store, bool wait)
{
    if (wait)
        return wait_for_result(store, clock_steady_ms() + store->timeout_ms);
    return PQflush(store->conn) == 0;
}

/* By the classes of PostgreSQL's appendix A. 55P03 is a lock_timeout that the server sets. */
static enum smc_err classify(const char *sqlstate)
{
    static const char *const outages[] = { "08", "25006", "25P03", "53", "55P03", "57", "58" };
    if (!sqlstate)
        return SMC_ERR_UNAVAILABLE;
    for (size_t i = 0; i < COUNT_OF(outages); i++)
        if (text_starts_with(sqlstate, outages[i]))
            return SMC_ERR_UNAVAILABLE;
    return text_starts_with(sqlstate, "40") ? SMC_ERR_CONFLICT : SMC_ERR_SYSTEM;
}

static void note_error(struct store *store, const PGresult *result)
{
    const char *sqlstate = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    /* Only the primary message: the detail can quote a row. */
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    enum smc_err code = classify(sqlstate);
    fault_describe(&store->fault, code, NULL, "the database %s: %s",
                   code == SMC_ERR_UNAVAILABLE ? "is unavailable" : "refused a statement",
                   message ? message : "the connection was lost");
}

/* Returns its status. A new connection is the one remedy for every failure, stale plans
 * included. */
static ExecStatusType take_result(struct store *store, PGresult *result, bool keep)
{
    ExecStatusType status = PQresultStatus(result);
    if (status == PGRES_FATAL_ERROR || status == PGRES_BAD_RESPONSE)
        note_error(store, result);
    PQclear(keep ? store->result : result);
    if (keep)
        store->result = result;
    if (store_failed(store))
        connection_close(store);
    return status;
}

void connection_await(struct store *store, int sent)
{
    PQclear(store->result);
    store->result = NULL;
    if (sent != 1) {
        lose_connection(store, PQerrorMessage(store->conn));
        return;
    }
    int64_t deadline_ms = clock_steady_ms() + store->timeout_ms;
    PGresult *result;
    while (wait_for_result(store, deadline_ms) && (result = PQgetResult(store->conn))) {
        bool keep = !store->result || PQresultStatus(result) == PGRES_TUPLES_OK;
        if (take_result(store, result, keep) == PGRES_COPY_IN || store_failed(store))
            return;
    }
}

bool connection_pipe(struct store *store)
{
    if (!store_failed(store))
        connection_piped(store, PQenterPipelineMode(store->conn));
    return !store_failed(store);
}

void connection_piped(struct store *store, int sent)
{
    if (sent != 1)
        lose_connection(store, PQerrorMessage(store->conn));
}

void connection_drain(struct store *store)
{
    if (store_failed(store) || PQpipelineStatus(store->conn) == PQ_PIPELINE_OFF)
        return;
    connection_piped(store, PQpipelineSync(store->conn));
    while (!store_failed(store) && wait_for_result(store, clock_steady_ms() + store->timeout_ms)) {
        PGresult *result = PQgetResult(store->conn); /* NULL between statements */
        bool last = result && PQresultStatus(result) == PGRES_PIPELINE_SYNC;
        if (result)
            take_result(store, result, !last);
        else
            connection_piped(store, PQstatus(store->conn) == CONNECTION_OK);
        if (last) {
            connection_piped(store, PQexitPipelineMode(store->conn));
            return;
        }
    }
}

void connection_run(struct store *store, const char *script)
{
    connection_drain(store);
    if (!store_failed(store))
        connection_await(store, PQsendQuery(store->conn, script));
}

bool store_failed(const struct store *store)
{
    return store->fault.code != SMC_OK;
}

void store_refuse(struct store *store, const struct fault *why)
{
    if (store_failed(store))
        return;
    store->fault = *why;
    connection_close(store);
}

bool store_refused(const struct store *store)
{
    return store->fault.code == SMC_ERR_SYSTEM;
}
