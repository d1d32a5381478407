#include "gateway/store/smpp_messages.h"

#include "gateway/store/messages.h"
#include "gateway/store/sql.h"

void store_await_parts(struct store *store, const struct message *message, const json_t *remote_ids,
                       unsigned parts_done, int64_t until_ms)
{
    sql_run(store,
            "INSERT INTO smpp_awaited (message_id, part, peer, remote_id, recipient, until)"
            " SELECT $1, $5 - jsonb_array_length($4) + n, $2, id, $3, $6"
            " FROM jsonb_array_elements_text($4) WITH ORDINALITY AS given (id, n)"
            " ON CONFLICT (message_id, part) DO UPDATE"
            " SET peer = $2, remote_id = excluded.remote_id, cause = NULL",
            SQL_UUID(message->id), SQL_TEXT(message->target), SQL_TEXT(message->recipient),
            SQL_JSON(remote_ids), SQL_INT(parts_done), SQL_TIME(until_ms));
}

bool store_find_awaited(struct store *store, const char *peer, const json_t *ids,
                        const json_t *guesses, const json_t *numbers, struct awaited_part *out)
{
    struct sql_rows row = sql_run(
        store,
        "SELECT message_id, part, $2 ? remote_id AS same_id, $4 ? recipient AS same_recipient"
        " FROM jsonb_array_elements_text($2 || $3) wanted, LATERAL (SELECT * FROM smpp_awaited"
        "  WHERE peer = $1 AND remote_id = wanted COLLATE \"C\" AND cause IS NULL OFFSET 0) found"
        " ORDER BY same_recipient DESC, same_id DESC, message_id DESC, part LIMIT 1",
        SQL_TEXT(peer), SQL_JSON(ids), SQL_JSON(guesses), SQL_JSON(numbers));
    if (!sql_next(&row))
        return false;
    sql_uuid(&row, "message_id", out->message_id);
    out->part = (int)sql_int(&row, "part");
    out->same_id = sql_bool(&row, "same_id");
    out->same_recipient = sql_bool(&row, "same_recipient");
    return true;
}

void store_note_receipt(struct store *store, const struct awaited_part *part, enum cause cause,
                        const char *detail)
{
    sql_run(store,
            "WITH noted AS (UPDATE smpp_awaited SET cause = $3 WHERE message_id = $1 AND part = $2)"
            " UPDATE attempt SET detail = $4 WHERE message_id = $1"
            " AND number = (SELECT attempts FROM message WHERE id = $1)",
            SQL_UUID(part->message_id), SQL_INT4(part->part), SQL_TEXT(cause_info(cause)->name),
            SQL_TEXT(detail));
}

enum cause store_awaited_outcome(struct store *store, const char *message_id)
{
    struct sql_rows row =
        sql_run(store,
                "SELECT cause FROM smpp_awaited WHERE message_id = $1"
                " ORDER BY coalesce(cause, $2) = $2, cause NULLS FIRST LIMIT 1",
                SQL_UUID(message_id), SQL_TEXT(cause_info(CAUSE_DELIVERED)->name));
    return sql_next(&row) ? cause_named(sql_text(&row, "cause")) : CAUSE_NONE;
}

void store_drop_awaited(struct store *store, const char *message_id)
{
    sql_run(store, "DELETE FROM smpp_awaited WHERE message_id = $1", SQL_UUID(message_id));
}

void store_forget_awaited(struct store *store, size_t limit)
{
    sql_run(store,
            "DELETE FROM smpp_awaited WHERE ctid = ANY (ARRAY(SELECT ctid FROM smpp_awaited"
            " WHERE until < now() LIMIT $1 FOR UPDATE SKIP LOCKED))",
            SQL_INT(limit));
}

void store_keep_early_receipt(struct store *store, const char *queue, const json_t *receipt)
{
    sql_run(store,
            "INSERT INTO smpp_early_receipt (lease_ids, receipt)"
            " VALUES (ARRAY(SELECT id FROM lease WHERE line IS NULL AND queue = $1), $2)",
            SQL_TEXT(queue), SQL_JSON(receipt));
}

json_t *store_take_early_receipts(struct store *store, size_t limit, bool *more)
{
    struct sql_rows rows =
        sql_run(store,
                "WITH taken AS (DELETE FROM smpp_early_receipt WHERE id = ANY (ARRAY("
                "  SELECT id FROM smpp_early_receipt r"
                "  WHERE (SELECT 1 FROM lease WHERE lease.id = ANY (r.lease_ids) LIMIT 1) IS NULL"
                "  ORDER BY id LIMIT $1 FOR UPDATE SKIP LOCKED)) RETURNING id, receipt)"
                " SELECT receipt FROM taken ORDER BY id",
                SQL_INT(limit));
    json_t *receipts = json_array();
    while (sql_next(&rows))
        json_array_append_new(receipts, sql_json(&rows, "receipt"));
    *more = sql_count(sql_run(store, "SELECT FROM smpp_early_receipt ORDER BY id LIMIT 1")) > 0;
    return receipts;
}

struct messages store_take_by_smpp_id(struct store *store, const char *peer, const char *smpp_id)
{
    return store_read_messages(
        sql_run(store,
                "SELECT * FROM message WHERE id = ANY (ARRAY(SELECT id FROM message"
                "  WHERE extra ? 'smpp_id' AND extra ->> 'smpp_id' = $1 AND peer = $3"
                "  ORDER BY created_at DESC FETCH FIRST ROW WITH TIES) || $2)"
                " ORDER BY id = $2 DESC, seq FOR NO KEY UPDATE",
                SQL_TEXT(smpp_id), SQL_UUID(smpp_id), SQL_TEXT(peer)));
}

struct messages store_take_pending(struct store *store, const char *peer, const char *recipient)
{
    return store_read_messages(
        sql_run(store,
                "SELECT * FROM message WHERE kind <> 'part' AND recipient COLLATE \"C\" = $2"
                " AND peer = $1 AND origin = 'smpp' AND lease_id IS NULL"
                " AND stage IN ('waiting', 'ready', 'retry') ORDER BY seq FOR NO KEY UPDATE",
                SQL_TEXT(peer), SQL_TEXT(recipient)));
}
