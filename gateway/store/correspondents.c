#include "gateway/store/correspondents.h"

#include "gateway/base/text.h"
#include "gateway/store/sql.h"

static void read_correspondent(const struct sql_rows *row, struct correspondent *out)
{
    *out = (struct correspondent){ .tenant_id = (int)sql_int(row, "tenant_id"),
                                   .box = sql_box(row, "box"),
                                   .is_line = sql_bool(row, "is_line") };
    TEXT_COPY(out->number, sql_text(row, "number"));
}

/* clang-format off */
#define TO_THE_MOBILE " FROM message WHERE kind <> 'part' AND recipient COLLATE \"C\" = $1"
#define LIST_KEY "status COLLATE \"C\", tenant_id, direction COLLATE \"POSIX\""

/* message_recipient holds a list for each status, tenant and direction of the texts to a number.
 * This skips from one to the next, so that tenants who never wrote to it cost nothing. */
#define LISTS \
    "WITH RECURSIVE list (s, t, d) AS (" \
    " (SELECT " LIST_KEY TO_THE_MOBILE " ORDER BY 1, 2, 3 LIMIT 1) UNION ALL" \
    " SELECT next.* FROM list, LATERAL (SELECT " LIST_KEY TO_THE_MOBILE \
    "  AND (" LIST_KEY ") > (s, t, d) ORDER BY 1, 2, 3 LIMIT 1) next) "
#define NEWEST_OF_LIST \
    "(SELECT *" TO_THE_MOBILE " AND (" LIST_KEY ") = (s, t, d)" \
    " ORDER BY created_at DESC, seq DESC LIMIT 100)"
/* Those that a send time or retries have left far down their lists, from message_late. */
#define LATEST_OF_THE_LATE \
    "(SELECT * FROM message WHERE recipient COLLATE \"C\" = $1 AND channel IN ('modem', 'provider')" \
    " AND finished_at - created_at > interval '1 hour' ORDER BY finished_at DESC LIMIT 100)"
#define ATTEMPTS_ON_PEER \
    " FROM attempt a WHERE a.message_id = m.id AND a.channel = $2 AND a.target = $3"
/* clang-format on */

/* A hundred from each of its lists, and the late ones. Past that, there is a second writer. */
enum { MORE_THAN_ONE_TENANT_HAS = (STATUS_COUNT * DIRECTION_COUNT + 1) * 100 + 1 };

/* `written` has the recent texts to the mobile that the peer took, with the time at which it did.
 * One that is leased to the peer has no time yet, and ranks last: a quick reply can overtake its
 * record. The outer query keeps each tenant's latest. */
size_t store_last_writer(struct store *store, const struct peer *peer, const char *mobile,
                         int64_t since_ms, struct correspondent *out)
{
    /* clang-format off */
    struct sql_rows rows = sql_run(
        store,
        LISTS ", written AS ("
        "  SELECT tenant_id, sender AS number, sender_box AS box, origin = 'line' AS is_line,"
        "   ended_at, seq"
        "  FROM (SELECT m.* FROM list, LATERAL " NEWEST_OF_LIST " m UNION ALL " LATEST_OF_THE_LATE ") m,"
        "   LATERAL (SELECT max(ended_at) AS ended_at" ATTEMPTS_ON_PEER
        "    AND a.cause IN ('handed_on', 'delivered')) taken"
        "  WHERE kind <> 'part' AND origin <> 'mobile' AND coalesce(finished_at > $4, true)"
        "   AND (ended_at > $4 OR (lease_id IS NOT NULL AND channel = $2 AND target = $3))"
        "  LIMIT $5)"
        " SELECT * FROM (SELECT DISTINCT ON (tenant_id) * FROM written"
        "  ORDER BY tenant_id, ended_at DESC NULLS LAST, seq DESC) latest LIMIT 2",
        SQL_TEXT(mobile), SQL_TEXT(channel_names[peer_channel(peer->kind)]), SQL_TEXT(peer->name),
        SQL_TIME(since_ms), SQL_INT(MORE_THAN_ONE_TENANT_HAS));
    /* clang-format on */
    if (sql_next(&rows))
        read_correspondent(&rows, out);
    return sql_count(rows);
}

json_t *store_list_writers(struct store *store, const struct peer *peer, const char *mobile)
{
    /* clang-format off */
    struct sql_rows row = sql_run(
        store,
        LISTS "SELECT jsonb_agg(DISTINCT tenant_id) AS ids FROM ("
        " SELECT t AS tenant_id FROM list WHERE d = 'out' AND (SELECT true FROM " NEWEST_OF_LIST " m,"
        "  LATERAL (SELECT" ATTEMPTS_ON_PEER " LIMIT 1) tried LIMIT 1)"
        " UNION ALL SELECT tenant_id FROM " LATEST_OF_THE_LATE " m,"
        "  LATERAL (SELECT" ATTEMPTS_ON_PEER " LIMIT 1) tried WHERE direction = 'out') writers",
        SQL_TEXT(mobile), SQL_TEXT(channel_names[peer_channel(peer->kind)]), SQL_TEXT(peer->name));
    /* clang-format on */
    return sql_next(&row) ? sql_json(&row, "ids") : NULL;
}

bool store_reader_of_parts(struct store *store, const char *peer_label, const char *mobile,
                           struct correspondent *out)
{
    struct sql_rows row =
        sql_run(store,
                "SELECT tenant_id, recipient AS number, recipient_box AS box, false AS is_line"
                " FROM message WHERE queue > 'parts:' AND queue < 'parts;' AND lease_id IS NULL"
                " AND origin = 'mobile' AND peer = $1 AND sender = $2 ORDER BY seq DESC LIMIT 1",
                SQL_TEXT(peer_label), SQL_TEXT(mobile));
    if (!sql_next(&row))
        return false;
    read_correspondent(&row, out);
    return true;
}
