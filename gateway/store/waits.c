#include "gateway/store/waits.h"

#include <sys/param.h>

#include "gateway/store/sql.h"

enum { READ_ALL_TIMEOUT_MS = 5 * 60 * 1000 };

#define WITHIN(ms) "clock_timestamp() + (" ms ") * interval '1 ms'"
#define WAIT_FOR_TRIES "coalesce($1[least(tries, cardinality($1))], 0)"

void store_bound_leases(struct store *store, const struct config *config)
{
    const struct config_delivery *settings = &config->delivery;
    int64_t rest_ms =
        MAX(settings->line_rest.ms, settings->retries.count ? settings->retries.ms[0] : 0);
    /* A lease gets twice its time, since its holder may have been set up with a longer one. */
    sql_send(
        store,
        "UPDATE lease SET until = " WITHIN(
            "CASE WHEN holder IS NULL THEN $1 ELSE $2 END") " WHERE id = ANY (ARRAY(SELECT id FROM "
                                                            "lease"
                                                            "  WHERE until > " WITHIN(
                                                                "CASE WHEN holder IS NULL THEN $1 "
                                                                "ELSE $2 END") "  FOR UPDATE SKIP "
                                                                               "LOCKED))",
        SQL_INT(rest_ms), SQL_INT(2 * settings->lease.ms));
}

void store_bound_retries(struct store *store, const struct config *config)
{
    const struct config_delivery *delivery = &config->delivery;
    const struct config_webhook *webhook = &config->webhook;
    store_allow_ms(store, READ_ALL_TIMEOUT_MS);
    /* clang-format off */
    /* One that waits only for its next look gets it at once, unless its send time lies ahead. */
    sql_send(store,
        "UPDATE message SET due_at = least(due_at, "
        WITHIN("CASE stage WHEN 'joining' THEN $2 WHEN 'ready' THEN 0 ELSE " WAIT_FOR_TRIES " END") ")"
        " WHERE id = ANY (ARRAY(SELECT id FROM message WHERE due_at > now() AND lease_id IS NULL"
        "  AND (stage IN ('joining', 'retry')"
        "   OR stage IN ('waiting', 'ready') AND coalesce(send_at <= now(), true))"
        "  FOR NO KEY UPDATE SKIP LOCKED))",
        SQL_INTS(delivery->retries.ms, delivery->retries.count), SQL_INT(delivery->join_within.ms));
    /* A request that is under way is leased by its due time. */
    sql_send(store,
        "UPDATE webhook_delivery SET due_at = least(due_at, "
        WITHIN("CASE tries WHEN 0 THEN 0 ELSE greatest($2, " WAIT_FOR_TRIES ") END") ")"
        " WHERE id = ANY (ARRAY(SELECT id FROM webhook_delivery WHERE due_at > now()"
        "  FOR NO KEY UPDATE SKIP LOCKED))",
        SQL_INTS(webhook->retries.ms, webhook->retries.count),
        SQL_INT(webhook->timeout.ms + delivery->lease.ms));
    sql_send(store,
        "UPDATE smpp_awaited SET ask_at = now() WHERE ctid = ANY (ARRAY(SELECT ctid"
        " FROM smpp_awaited WHERE ask_at > now() FOR UPDATE SKIP LOCKED))");
    /* clang-format on */
    store_announce(store, TOPIC_DUE);
    store_announce(store, TOPIC_WEBHOOKS);
}

int64_t store_newest_message_ms(struct store *store)
{
    struct sql_rows row = sql_run(store, "SELECT created_at FROM message ORDER BY id DESC LIMIT 1");
    return sql_next(&row) ? sql_time(&row, "created_at") : 0;
}
