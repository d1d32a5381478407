#include "gateway/store/store.h"

#include <poll.h>
#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/connection.h"
#include "gateway/store/secret_key.h"
#include "gateway/store/sql.h"

enum { PLANS_KEPT_MS = 10 * 1000 };

static const char *const channels[TOPIC_COUNT] = {
    [TOPIC_DUE] = "smcgw_due",           [TOPIC_CALLS] = "smcgw_calls",
    [TOPIC_PEERS] = "smcgw_handoff",     [TOPIC_DIRECTORY] = "smcgw_directory",
    [TOPIC_WEBHOOKS] = "smcgw_webhooks",
};

struct store *store_new(void)
{
    struct store *store = MEMORY_NEW(struct store);
    store->secret_key = MEMORY_NEW(struct secret_key);
    return store;
}

void store_free(struct store *store)
{
    connection_close(store);
    PQclear(store->result);
    sql_drop_gathered(store);
    writer_free(&store->copy_rows);
    writer_free(&store->parameters);
    free(store->prepared);
    free(store->secret_key);
    free(store);
}

/* A plan made while a table was nearly empty can read the whole of the wrong index, and the server
 * would keep it until the next ANALYZE. A new plan goes by the table's present size. */
static void discard_old_plans(struct store *store)
{
    int64_t now_ms = clock_steady_ms();
    if (now_ms - store->planned_ms < PLANS_KEPT_MS)
        return;
    store->planned_ms = now_ms;
    sql_send(store, "DISCARD PLANS");
}

static void begin(struct store *store, const struct config *config)
{
    connection_open(store, config);
    bool was_checked = store->schema_checked;
    if (!was_checked)
        schema_check(store);
    sql_send(store, "BEGIN");
    discard_old_plans(store);
    struct sql_rows row =
        sql_run(store, "SELECT now(), version, whole_version, peers_version FROM directory");
    if (!sql_next(&row))
        return;
    int64_t earlier_version = store->directory_version;
    store->now_ms = sql_time(&row, "now");
    store->directory_version = sql_int(&row, "version");
    store->directory_whole_version = sql_int(&row, "whole_version");
    store->directory_peers_version = sql_int(&row, "peers_version");
    clock_set_common(store->now_ms);
    /* A newer program's migration moves the version too. */
    bool moved = store->directory_version != earlier_version;
    if (was_checked && moved)
        schema_check(store);
    if (!was_checked || moved)
        store_find_secret_key(store, config);
}

void store_begin(struct store *store, const struct config *config)
{
    store->announcements = 0;
    store->copy_statement = NULL;
    store->copy_started = false;
    sql_drop_gathered(store);
    bool was_connected = store->conn != NULL;
    begin(store, config);
    /* The server may have restarted while the connection lay idle. */
    if (was_connected && store_failed(store) && !store->timed_out)
        begin(store, config);
}

static enum smc_err outcome(const struct store *store, struct fault *fault)
{
    if (store_failed(store) && fault)
        *fault = store->fault;
    return store->fault.code;
}

static struct writer script_for_topics(const char *verb, unsigned topics)
{
    struct writer script = { 0 };
    for (unsigned topic = 0; topic < TOPIC_COUNT; topic++)
        if (topics & 1u << topic)
            writer_format(&script, "%s %s;", verb, channels[topic]);
    return script;
}

/* The commit shares a round trip with whatever is still unsent. */
enum smc_err store_commit(struct store *store, struct fault *fault)
{
    if (store->copy_statement) {
        struct writer script = script_for_topics("NOTIFY", store->announcements);
        writer_text(&script, "COMMIT");
        sql_flush(store, writer_string(&script));
        writer_free(&script);
        return outcome(store, fault);
    }
    for (unsigned topic = 0; topic < TOPIC_COUNT; topic++)
        if (store->announcements & 1u << topic)
            sql_send(store, "SELECT pg_notify($1, '')", SQL_TEXT(channels[topic]));
    sql_run(store, "COMMIT");
    return outcome(store, fault);
}

void store_catch_up(struct store *store)
{
    sql_send_gathered(store);
    sql_flush(store, "");
    connection_drain(store);
}

enum smc_err store_rollback(struct store *store, struct fault *fault)
{
    if (store->copy_started)
        sql_flush(store, "");
    sql_drop_gathered(store);
    connection_run(store, "ROLLBACK");
    return outcome(store, fault);
}

int64_t store_now_ms(const struct store *store)
{
    return store->now_ms;
}

void store_announce(struct store *store, enum topic topic)
{
    store->announcements |= 1u << topic;
}

void store_allow_ms(struct store *store, int64_t timeout_ms)
{
    store->timeout_ms = timeout_ms;
}

void store_lock(struct store *store, const char *name)
{
    sql_run(store, "SELECT pg_advisory_xact_lock(hashtextextended($1, 0))", SQL_TEXT(name));
}

void store_lock_shared(struct store *store, const char *name)
{
    sql_send(store, "SELECT pg_advisory_xact_lock_shared(hashtextextended($1, 0))", SQL_TEXT(name));
}

static unsigned take_notifications(struct store *store)
{
    unsigned topics = 0;
    for (PGnotify *note; (note = PQnotifies(store->conn)); PQfreemem(note)) {
        int topic = text_index(channels, TOPIC_COUNT, note->relname);
        if (topic >= 0)
            topics |= 1u << topic;
    }
    return topics;
}

unsigned store_listen(struct store *store, const struct config *config, unsigned topics,
                      int wake_fd, int wait_ms)
{
    connection_open(store, config);
    if (store->conn && store->listening != topics) {
        struct writer script = script_for_topics("LISTEN", topics);
        connection_run(store, writer_string(&script));
        writer_free(&script);
        if (store->conn) {
            store->listening = topics;
            take_notifications(store);
            return topics;
        }
    }
    struct pollfd fds[] = { { wake_fd, POLLIN, 0 }, { PQsocket(store->conn), POLLIN, 0 } };
    if (poll(fds, COUNT_OF(fds), wait_ms) <= 0 || !fds[1].revents)
        return 0;
    if (PQconsumeInput(store->conn))
        return take_notifications(store);
    connection_close(store);
    return 0;
}
