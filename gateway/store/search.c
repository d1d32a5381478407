#include "gateway/store/search.h"

#include "gateway/base/json_value.h"
#include "gateway/store/messages.h"
#include "gateway/store/sql.h"

/* Of stored texts, after which a list ends. */
enum { LIST_BYTES_MAX = 512 * 1024 };

/* clang-format off */
#define NEWEST " ORDER BY created_at DESC, seq DESC"

/* For each index: the list of the tenant t.id, the direction d and the status s. What a hash finds
 * is checked, in a form that no other index can serve. */
#define LIST(collation) \
    "tenant_id = t.id AND status COLLATE \"C\" = s AND direction COLLATE " collation " = d"
#define IN_LISTING LIST("\"C\"")
#define TO(number) LIST("\"POSIX\"") " AND recipient COLLATE \"C\" = " number
#define HASHED(key, value) \
    "list_key(" key ", tenant_id, direction, status) = list_key(" value ", t.id, d, s) AND " \
    key " IS NOT NULL AND (" key ", tenant_id, direction, status)" \
    " IS NOT DISTINCT FROM (" value ", t.id, d, s)"

/* The newest of one tenant's messages in one direction and status. */
#define WALK(index) \
    "(SELECT id, created_at, seq, octet_length(body) AS bytes FROM message" \
    " WHERE kind <> 'part' AND " index \
    " AND created_at >= " SQL_AT_US("$4") " AND (created_at, seq) < (" SQL_AT_US("$5") ", $6)" \
    " AND ($7 IS NULL OR recipient = $7) AND ($8 IS NULL OR sender = $8)" \
    " AND ($10 IS NULL OR $10 IN (sender, recipient)) AND ($11 IS NULL OR batch_id = $11)" \
    " AND seq + 0 < coalesce($14, seq + 1)" \
    NEWEST " LIMIT $12 + 1)"

/* Merges the walks, and reads only the messages that fit. Only what is inbound is `received`. */
#define SEARCH(walks) \
    "SELECT m.*, followed FROM (" \
    " SELECT id, row_number() OVER w AS place, sum(bytes) OVER w - bytes AS bytes_before," \
    "  lead(seq) OVER w IS NOT NULL AS followed FROM (" \
    "  SELECT walk.* FROM (SELECT t.id, d, s FROM tenant t, jsonb_array_elements_text($2) d," \
    "    jsonb_array_elements_text($3) s" \
    "   WHERE $1 IN (0, t.id) AND (d = 'in') = (s = 'received') OFFSET 0) t," \
    "   LATERAL (" walks ") walk" NEWEST " LIMIT $12 + 1) merged" \
    " WINDOW w AS (" NEWEST ")) list," \
    " LATERAL (SELECT * FROM message WHERE id = list.id LIMIT 1) m" \
    " WHERE place <= $12 AND bytes_before < $13 ORDER BY place"

#define RUN(walks) \
    sql_run(store, SEARCH(walks), SQL_INT(f->tenant_id), SQL_JSON(directions), SQL_JSON(statuses), \
            SQL_INT(f->since_ms * 1000), SQL_INT(f->before.created_us), SQL_INT(f->before.seq), \
            SQL_TEXT(f->recipient), SQL_TEXT(f->sender), SQL_TEXT(f->reference), \
            SQL_TEXT(f->number), SQL_UUID(f->batch_id), SQL_INT(limit), SQL_INT(LIST_BYTES_MAX), \
            SQL_ID(f->below_seq))
/* clang-format on */

static struct sql_rows search(struct store *store, const struct message_filter *f,
                              json_t *directions, json_t *statuses, size_t limit)
{
    if (f->reference)
        return RUN(WALK(HASHED("(extra ->> 'reference')", "$9")));
    if (f->recipient)
        return RUN(WALK(TO("$7")));
    if (f->sender)
        return RUN(WALK(HASHED("sender", "$8")));
    if (f->number)
        return RUN(WALK(TO("$10")) " UNION " WALK(HASHED("sender", "$10")));
    return RUN(WALK(IN_LISTING));
}

struct messages store_search_messages(struct store *store, const struct message_filter *filter,
                                      size_t limit, bool *more)
{
    json_t *directions = json_from_set(filter->directions, direction_names, DIRECTION_COUNT);
    json_t *statuses = json_from_set(filter->statuses, status_names, STATUS_COUNT);
    struct sql_rows rows = search(store, filter, directions, statuses, limit);
    json_decref(directions);
    json_decref(statuses);
    *more = false;
    for (struct sql_rows row = rows; sql_next(&row);)
        *more = sql_bool(&row, "followed");
    return store_read_messages(rows);
}

/* A quick reply can overtake the record of the delivery, so a leased message counts too. */
bool store_find_answered(struct store *store, const struct message *inbound, int64_t since_ms,
                         char id[UUID_SIZE])
{
    /* clang-format off */
    struct sql_rows row = sql_run(
        store,
        "SELECT latest.id FROM unnest('{queued,sent,delivered}'::text[]) s,"
        " (SELECT $1 AS id, 'out'::text AS d) t,"
        " LATERAL (SELECT id, seq, sender, lease_id,"
        "   CASE WHEN lease_id IS NOT NULL THEN now()"
        "   ELSE coalesce(finished_at, greatest(created_at, send_at)) END AS went_at"
        "  FROM message WHERE kind <> 'part' AND " TO("$2") NEWEST " LIMIT 100) latest"
        " WHERE (s <> 'queued' OR lease_id IS NOT NULL) AND went_at >= $4"
        " ORDER BY sender IS DISTINCT FROM $3, went_at DESC, seq DESC LIMIT 1",
        SQL_INT4(inbound->tenant_id), SQL_TEXT(inbound->sender), SQL_TEXT(inbound->recipient),
        SQL_TIME(since_ms));
    /* clang-format on */
    if (!sql_next(&row))
        return false;
    sql_uuid(&row, "id", id);
    return true;
}
