#include "gateway/store/erasure.h"

#include "gateway/model/tenant.h"
#include "gateway/store/messages.h"
#include "gateway/store/sql.h"

#define OLDER " <= now() - $1 * interval '1 ms'"
#define SOME " LIMIT $2 FOR UPDATE SKIP LOCKED))"
/* An SMPP peer still knows the message by its smpp_id, in queries and in the last receipt. */
#define NO_TEXT                                                                                    \
    "body = '', extra = CASE WHEN body = '' THEN extra ELSE body_outline(body)"                    \
    " || jsonb_strip_nulls(jsonb_build_object('smpp_id', extra -> 'smpp_id')) END"
#define WITHOUT_NUMBER(column) column " = CASE " column " WHEN $1 THEN 'erased' ELSE " column " END"

size_t store_erase_texts(struct store *store, int64_t age_ms, size_t limit)
{
    struct sql_rows row =
        sql_run(store,
                "WITH erased AS (UPDATE message SET " NO_TEXT " WHERE id = ANY (ARRAY(SELECT id"
                "  FROM message WHERE (body = '') = false AND finished_at" OLDER
                "  ORDER BY (body = ''), finished_at" SOME " RETURNING id),"
                " frames AS (UPDATE attempt SET trace = NULL"
                "  WHERE message_id = ANY (ARRAY(SELECT id FROM erased)) AND trace IS NOT NULL)"
                " SELECT count(*) FROM erased",
                SQL_INT(age_ms), SQL_INT(limit));
    return sql_next(&row) ? (size_t)sql_int(&row, "count") : 0;
}

size_t store_forget_messages(struct store *store, int64_t age_ms, size_t limit)
{
    return sql_count(sql_run(store,
                             "DELETE FROM message WHERE id = ANY (ARRAY(SELECT id FROM message"
                             " WHERE (body = '') = true AND finished_at" OLDER
                             " ORDER BY (body = ''), finished_at" SOME,
                             SQL_INT(age_ms), SQL_INT(limit)));
}

size_t store_forget_deliveries(struct store *store, int64_t age_ms, size_t limit)
{
    return sql_count(sql_run(store,
                             "DELETE FROM webhook_delivery WHERE id = ANY (ARRAY(SELECT id"
                             " FROM webhook_delivery WHERE due_at IS NULL AND created_at" OLDER
                             " ORDER BY created_at" SOME,
                             SQL_INT(age_ms), SQL_INT(limit)));
}

size_t store_forget_audit(struct store *store, int64_t age_ms, size_t limit)
{
    return sql_count(sql_run(store,
                             "DELETE FROM audit WHERE id = ANY (ARRAY(SELECT id FROM audit"
                             " WHERE at" OLDER " ORDER BY at" SOME,
                             SQL_INT(age_ms), SQL_INT(limit)));
}

int64_t store_erase_messages_about(struct store *store, const char *number, json_t **unfinished)
{
    /* Workers pass over a line that has this lock, and so do not wait for its requests. */
    sql_send(store, "SELECT pg_advisory_xact_lock(hashtextextended($1, 1))", SQL_TEXT(number));
    /* First, so that a message which is queued meanwhile is either ended or keeps its request. */
    sql_send(store, "DELETE FROM call_request WHERE line = $1", SQL_TEXT(number));
    /* clang-format off */
    struct sql_rows row = sql_run(
        store,
        "WITH erased AS (UPDATE message SET " NO_TEXT ", " WITHOUT_NUMBER("sender") ", "
           WITHOUT_NUMBER("recipient") ", " WITHOUT_NUMBER("target") ","
        "  report_wish = CASE origin WHEN 'smpp' THEN report_wish END"
        "  WHERE id = ANY (ARRAY(SELECT unnest(messages_about($1)))) RETURNING id, stage),"
        " frames AS (UPDATE attempt SET trace = NULL, detail = NULL, " WITHOUT_NUMBER("target")
        "  WHERE message_id = ANY (ARRAY(SELECT id FROM erased))),"
        " awaited AS (DELETE FROM smpp_awaited"
        "  WHERE message_id = ANY (ARRAY(SELECT id FROM erased))),"
        " events AS (DELETE FROM webhook_delivery"
        "  WHERE message_id = ANY (ARRAY(SELECT id FROM erased)))"
        " SELECT count(*), jsonb_agg(id) FILTER (WHERE stage <> 'done') AS unfinished FROM erased",
        SQL_TEXT(number));
    /* clang-format on */
    bool found = sql_next(&row);
    *unfinished = found ? sql_json(&row, "unfinished") : NULL;
    return found ? sql_int(&row, "count") : 0;
}

struct messages store_list_command_texts(struct store *store, const char *commands_number,
                                         const char *after_id, size_t limit)
{
    return store_read_messages(sql_run(
        store,
        "SELECT * FROM message WHERE id > coalesce($2, " SQL_FIRST_UUID ")"
        " AND body <> '' AND coalesce($1 IN (sender, recipient) OR kind IN ('notice', 'report'), "
        "false)"
        " AND origin IN ('line', 'centre') ORDER BY id LIMIT $3",
        SQL_TEXT(commands_number), SQL_UUID(after_id), SQL_INT(limit)));
}

void store_erase_text(struct store *store, const char *id)
{
    sql_run(store,
            "WITH erased AS (UPDATE message SET " NO_TEXT " WHERE id = $1)"
            " UPDATE attempt SET trace = NULL WHERE message_id = $1",
            SQL_UUID(id));
}

void store_erase_orphan_parts(struct store *store, const char *commands_number)
{
    sql_run(store,
            "UPDATE message part SET " NO_TEXT " WHERE id > " SQL_FIRST_UUID
            " AND kind = 'part' AND recipient = $1 AND body <> ''"
            " AND (SELECT body = '' FROM message WHERE id = part.parent_id)",
            SQL_TEXT(commands_number));
}

int64_t store_erase_contact(struct store *store, const char *number)
{
    sql_send(store, "DELETE FROM idempotency WHERE tenant_id = $1 AND key = 'enrolment:' || $2",
             SQL_INT4(TENANT_OPERATOR), SQL_TEXT(number));
    sql_send(store, "DELETE FROM line_stamps WHERE line = $1", SQL_TEXT(number));
    sql_send(store, "DELETE FROM smpp_early_receipt WHERE receipt -> 'numbers' ? $1",
             SQL_TEXT(number));
    size_t transfers = sql_count(
        sql_run(store, "UPDATE subscriber SET transfer = NULL WHERE transfer ->> 'to' = $1",
                SQL_TEXT(number)));
    size_t lists =
        sql_count(sql_run(store,
                          "UPDATE contact_list SET contacts = jsonb_path_query_array(contacts,"
                          " '$[*] ? (@.to != $to)', jsonb_build_object('to', $1))"
                          " WHERE contacts @> jsonb_build_array(jsonb_build_object('to', $1))",
                          SQL_TEXT(number)));
    return (int64_t)(transfers + lists);
}

void store_erase_from_audit(struct store *store, const char *number)
{
    sql_run(store,
            "UPDATE audit SET path = left(path, -length($1)) || 'erased'"
            " WHERE right(path, length($1) + 1) = '/' || $1",
            SQL_TEXT(number));
    sql_run(store,
            "UPDATE audit SET path = replace(path, '/' || $1 || '/', '/erased/')"
            " WHERE starts_with(path, '/admin/v1/subscribers/' || $1 || '/')",
            SQL_TEXT(number));
    sql_run(store, "UPDATE audit SET changes = changes - $1 WHERE changes ? $1", SQL_TEXT(number));
}
