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

/* `written` has each text to the mobile that the peer took, with the time at which it did. One
 * that is leased to the peer has no time yet, and ranks last: a quick reply can overtake its
 * record. The outer query keeps each tenant's latest. */
size_t store_last_writer(struct store *store, const struct peer *peer, const char *mobile,
                         int64_t since_ms, struct correspondent *out)
{
    struct sql_rows rows = sql_run(
        store,
        "WITH written AS ("
        "  SELECT m.tenant_id, sender AS number, sender_box AS box, origin = 'line' AS is_line,"
        "   a.ended_at, seq FROM message m LEFT JOIN attempt a ON a.message_id = m.id"
        "   AND a.channel = $2 AND a.target = $3 AND a.cause IN ('handed_on', 'delivered')"
        "  WHERE recipient COLLATE \"C\" = $1 AND kind <> 'part' AND origin <> 'mobile'"
        "   AND (a.ended_at > $4 OR (lease_id IS NOT NULL AND m.channel = $2 AND m.target = $3)))"
        " SELECT * FROM (SELECT DISTINCT ON (tenant_id) * FROM written"
        "  ORDER BY tenant_id, ended_at DESC NULLS LAST, seq DESC) latest LIMIT 2",
        SQL_TEXT(mobile), SQL_TEXT(channel_names[peer_channel(peer->kind)]), SQL_TEXT(peer->name),
        SQL_TIME(since_ms));
    if (sql_next(&rows))
        read_correspondent(&rows, out);
    return sql_count(rows);
}

json_t *store_list_writers(struct store *store, const struct peer *peer, const char *mobile)
{
    struct sql_rows row = sql_run(
        store,
        "SELECT jsonb_agg(DISTINCT m.tenant_id) AS ids FROM message m JOIN attempt a"
        " ON a.message_id = m.id AND a.channel = $2 AND a.target = $3"
        " WHERE recipient COLLATE \"C\" = $1 AND kind <> 'part' AND direction = 'out'",
        SQL_TEXT(mobile), SQL_TEXT(channel_names[peer_channel(peer->kind)]), SQL_TEXT(peer->name));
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
