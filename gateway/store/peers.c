#include "gateway/store/peers.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/sql.h"

#define PEER(peer) SQL_TEXT(peer_kind_names[(peer)->kind]), SQL_TEXT((peer)->name)

struct peer_statuses store_list_peer_statuses(struct store *store)
{
    struct sql_rows rows = sql_run(
        store, "SELECT kind, name, count(up) > 0 AS reported, bool_or(up) AS reachable,"
               " max(error) AS error, max(failures) AS failures, max(failure) AS failure,"
               " max(failed_at) AS failed_at, max(probe_at) AS probe_at"
               " FROM (SELECT kind, name, up, error, NULL::integer AS failures, NULL AS failure,"
               "   NULL::timestamptz AS failed_at, NULL::timestamptz AS probe_at FROM outlet"
               "  UNION ALL SELECT kind, name, NULL, NULL, failures, error, failed_at, probe_at"
               "   FROM peer_failure WHERE kind > '') known GROUP BY kind, name");
    struct peer_statuses all = { memory_zeroed(sql_count(rows), sizeof *all.items), 0 };
    while (sql_next(&rows)) {
        struct peer_status *status = &all.items[all.count++];
        status->peer = peer_named(sql_enum(&rows, "kind", peer_kind_names, PEER_KIND_COUNT),
                                  sql_text(&rows, "name"));
        status->reported = sql_bool(&rows, "reported");
        status->reachable = sql_bool(&rows, "reachable");
        TEXT_COPY(status->error, sql_text(&rows, "error"));
        status->failures = (int)sql_int(&rows, "failures");
        TEXT_COPY(status->failure, sql_text(&rows, "failure"));
        status->failed_ms = sql_time(&rows, "failed_at");
        status->probe_ms = sql_time(&rows, "probe_at");
    }
    return all;
}

json_t *store_peer_details(struct store *store, const struct peer *peer)
{
    struct sql_rows row = sql_run(store,
                                  "SELECT details FROM outlet WHERE kind = $1 AND name = $2"
                                  " AND details IS NOT NULL ORDER BY up DESC, node LIMIT 1",
                                  PEER(peer));
    return sql_next(&row) ? sql_json(&row, "details") : NULL;
}

int store_note_peer_failure(struct store *store, const struct peer *peer, const char *error,
                            int64_t probe_ms)
{
    struct sql_rows row = sql_run(
        store,
        "INSERT INTO peer_failure AS f VALUES ($1, $2, 1, $3, now(), $4) ON CONFLICT (kind, name)"
        " DO UPDATE SET failures = least(f.failures + 1, 1000000000), error = $3, failed_at = "
        "now(),"
        "  probe_at = $4 RETURNING failures",
        PEER(peer), SQL_TEXT(error), SQL_TIME(probe_ms));
    return sql_next(&row) ? (int)sql_int(&row, "failures") : 0;
}

void store_clear_peer_failures(struct store *store, const struct peer *peer)
{
    sql_send(store, "UPDATE peer_failure SET failures = 0 WHERE kind = $1 AND name = $2",
             PEER(peer));
}

/* It skips a locked row, whose holder may be waiting for a message that our caller has locked. */
bool store_claim_probe(struct store *store, const struct peer *peer, int64_t next_ms)
{
    return sql_count(sql_run(store,
                             "UPDATE peer_failure SET probe_at = $3 WHERE kind = $1 AND name = ("
                             " SELECT name FROM peer_failure WHERE kind = $1 AND name = $2"
                             " AND probe_at NOT BETWEEN now() AND $3 FOR UPDATE SKIP LOCKED)",
                             PEER(peer), SQL_TIME(next_ms))) > 0;
}

void store_forget_peer(struct store *store, const struct peer *peer)
{
    sql_send(store, "DELETE FROM peer_failure WHERE kind = $1 AND name = $2", PEER(peer));
}
