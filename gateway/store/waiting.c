#include "gateway/store/waiting.h"

#include "gateway/base/json_value.h"
#include "gateway/base/text.h"
#include "gateway/store/messages.h"
#include "gateway/store/sql.h"

/* These three say in SQL what peer_of_message and message_queue_state say in C. */
#define KIND "CASE WHEN line_group IS NOT NULL THEN 'lines' ELSE channel END"
#define PEER                                                                                       \
    "CASE WHEN line_group IS NOT NULL THEN line_group WHEN channel = 'mail' THEN '" PEER_MAIL_NAME \
    "' ELSE target END"
#define STATE                                                                                      \
    "CASE WHEN stage = 'held' THEN 'held' WHEN lease_id IS NOT NULL THEN 'active'"                 \
    " WHEN status = 'scheduled' THEN 'scheduled'"                                                  \
    " WHEN stage <> 'ready' AND turn IS DISTINCT FROM 'behind' AND due_at > to_timestamp(1)"       \
    " THEN 'deferred' ELSE 'ready' END"

/* One walk along the index message_listing for each tenant, direction and status. */
#define EACH_LIST                                                                                  \
    " FROM tenant t, unnest('{out,internal}'::text[]) d, unnest('{queued,scheduled}'::text[]) s,"
#define MATCHING                                                                                   \
    " FROM message WHERE kind <> 'part' AND tenant_id = t.id AND direction COLLATE \"C\" = d"      \
    " AND status COLLATE \"C\" = s AND ($2 IS NULL OR id = $2) AND ($3 IS NULL OR " KIND " = $3)"  \
    " AND ($4 IS NULL OR " PEER " = $4) AND $5 ? " STATE                                           \
    " AND ($6 IS NULL OR cause = $6) AND ($7 IS NULL OR recipient = $7)"                           \
    " AND ($8 < 1 OR lease_id IS NULL AND stage IN ('waiting', 'ready', 'retry', 'held'))"         \
    " AND ($8 < 2 OR kind NOT IN ('receipt', 'forward') AND medium IS DISTINCT FROM 'mail')"       \
    " AND ($8 < 3 OR coalesce(medium, '') NOT IN ('voice', 'fax'))"                                \
    " AND ($9 = 0 OR stage <> 'held' OR $9 = CASE WHEN queue IS NULL THEN 1 ELSE 2 END)"
#define FILTER(f, states)                                                                          \
    SQL_INT((f)->tenant_id), SQL_UUID((f)->id), SQL_TEXT((f)->kind), SQL_TEXT((f)->peer),          \
        SQL_JSON(states), SQL_TEXT((f)->cause), SQL_TEXT((f)->recipient), SQL_INT((f)->scope),     \
        SQL_INT((f)->holder)
#define PAGE                                                                                       \
    "SELECT m.* FROM (SELECT oldest.*" EACH_LIST " LATERAL (SELECT id, created_at, seq" MATCHING   \
    "  AND (created_at, seq) > (" SQL_AT_US(                                                       \
        "$12") ", $10) ORDER BY created_at, seq LIMIT $11)"                                        \
               " oldest WHERE $1 IN (0, t.id) ORDER BY created_at, seq LIMIT $11)"                 \
               " page, LATERAL (SELECT * FROM message WHERE id = page.id LIMIT 1"

struct messages store_list_waiting(struct store *store, const struct waiting_filter *filter,
                                   struct message_place after, size_t limit, bool lock)
{
    json_t *states = json_from_set(filter->states, queue_state_names, QUEUE_STATE_COUNT);
    struct sql_rows rows =
        lock ? sql_run(store, PAGE " FOR NO KEY UPDATE) m ORDER BY page.created_at, page.seq",
                       FILTER(filter, states), SQL_INT(after.seq), SQL_INT(limit),
                       SQL_INT(after.created_us))
             : sql_run(store, PAGE ") m ORDER BY page.created_at, page.seq", FILTER(filter, states),
                       SQL_INT(after.seq), SQL_INT(limit), SQL_INT(after.created_us));
    json_decref(states);
    return store_read_messages(rows);
}

struct sql_rows store_group_waiting(struct store *store, const struct waiting_filter *filter)
{
    json_t *states = json_from_set(filter->states, queue_state_names, QUEUE_STATE_COUNT);
    struct sql_rows rows =
        sql_run(store,
                "SELECT peer_kind, peer_name, t.id AS tenant_id, state, cause, count(*) AS count,"
                " min(since) AS oldest" EACH_LIST " LATERAL (SELECT " KIND " AS peer_kind, " PEER
                "  AS peer_name, " STATE " AS state, cause, created_at AS since" MATCHING
                "  OFFSET 0) m WHERE $1 IN (0, t.id) GROUP BY 1, 2, 3, 4, 5"
                " ORDER BY count DESC, 1, 2, 3, 4, 5",
                FILTER(filter, states));
    json_decref(states);
    return rows;
}

bool store_next_waiting_group(struct sql_rows *rows, struct waiting_group *out)
{
    if (!sql_next(rows))
        return false;
    int kind = text_index(peer_kind_names, PEER_KIND_COUNT, sql_text(rows, "peer_kind"));
    *out = (struct waiting_group){
        .has_peer = kind >= 0,
        .peer =
            peer_named(kind >= 0 ? (enum peer_kind)kind : PEER_LINES, sql_text(rows, "peer_name")),
        .tenant_id = (int)sql_int(rows, "tenant_id"),
        .state = sql_enum(rows, "state", queue_state_names, QUEUE_STATE_COUNT),
        .cause = cause_named(sql_text(rows, "cause")),
        .count = sql_int(rows, "count"),
        .oldest_ms = sql_time(rows, "oldest"),
    };
    return true;
}
