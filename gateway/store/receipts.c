#include "gateway/store/receipts.h"

#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/model/queue_name.h"
#include "gateway/store/sql.h"

/* The tables know an SMPP peer by its bare name, and any other by that of its queue. */
static const char *stored_name(const struct peer *peer, char out[QUEUE_SIZE])
{
    queue_name_for_peer(out, peer);
    return peer->kind == PEER_SMPP ? peer->name : out;
}

void store_await_part(struct store *store, const struct message *message, size_t part,
                      const char *remote_id, int64_t until_ms)
{
    char name[QUEUE_SIZE];
    const struct peer peer = peer_of_message(message);
    sql_send(store,
             "INSERT INTO smpp_awaited (message_id, part, peer, remote_id, recipient, until,"
             " tenant_id, ask_at) VALUES ($1, $2, $3, $4, $5, $6, $7, CASE WHEN $8 THEN now() END)"
             " ON CONFLICT (message_id, part) DO UPDATE SET peer = $3, remote_id = $4,"
             " cause = NULL, tenant_id = $7, asked = 0, ask_at = excluded.ask_at",
             SQL_UUID(message->id), SQL_INT4(part), SQL_TEXT(stored_name(&peer, name)),
             SQL_TEXT(remote_id), SQL_TEXT(message->recipient), SQL_TIME(until_ms),
             SQL_INT4(message->tenant_id), SQL_BOOL(peer.kind == PEER_PROVIDER));
}

bool store_find_awaited(struct store *store, const struct peer_receipt *r, struct awaited_part *out)
{
    char name[QUEUE_SIZE];
    struct sql_rows row = sql_run(
        store,
        "SELECT message_id, part, remote_id IN ($2, $3, $4) IS TRUE AS same_id,"
        " recipient IN ($8, $9) IS TRUE AS same_recipient"
        " FROM unnest(ARRAY[$2, $3, $4, $5, $6, $7]) wanted, LATERAL (SELECT * FROM smpp_awaited"
        "  WHERE peer = $1 AND remote_id = wanted COLLATE \"C\" AND cause IS NULL OFFSET 0) found"
        " ORDER BY same_recipient DESC, same_id DESC, message_id DESC, part LIMIT 1",
        SQL_TEXT(stored_name(&r->peer, name)), SQL_TEXT(r->ids[0]), SQL_TEXT(r->ids[1]),
        SQL_TEXT(r->ids[2]), SQL_TEXT(r->guesses[0]), SQL_TEXT(r->guesses[1]),
        SQL_TEXT(r->guesses[2]), SQL_TEXT(r->numbers[0]), SQL_TEXT(r->numbers[1]));
    if (!sql_next(&row))
        return false;
    sql_uuid(&row, "message_id", out->message_id);
    out->part = (int)sql_int(&row, "part");
    out->same_id = sql_bool(&row, "same_id");
    out->same_recipient = sql_bool(&row, "same_recipient");
    return true;
}

void store_note_receipt(struct store *store, const struct awaited_part *part,
                        const struct peer_receipt *receipt)
{
    sql_run(store,
            "WITH noted AS (UPDATE smpp_awaited SET cause = $3, ask_at = NULL"
            "  WHERE message_id = $1 AND part = $2)"
            " UPDATE attempt SET detail = $4 WHERE message_id = $1"
            " AND number = (SELECT attempts FROM message WHERE id = $1)",
            SQL_UUID(part->message_id), SQL_INT4(part->part),
            SQL_TEXT(cause_info(receipt->cause)->name), SQL_TEXT(receipt->detail));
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

json_t *store_claim_awaited(struct store *store, const struct peer *peer, int64_t wait_ms,
                            size_t limit)
{
    char name[QUEUE_SIZE];
    struct sql_rows rows = sql_run(
        store,
        "UPDATE smpp_awaited SET asked = asked + 1, ask_at = now() +"
        "  least($2 * power(1.5::float8, least(asked, 30)) * 0.9, 3600000) * interval '1 ms'"
        " WHERE ctid = ANY (ARRAY(SELECT locked.ctid FROM ("
        "  SELECT due.ctid FROM tenant t, LATERAL ("
        "   SELECT ctid, ask_at, row_number() OVER (ORDER BY ask_at) AS turn FROM ("
        "    SELECT ctid, ask_at FROM smpp_awaited WHERE tenant_id = t.id AND peer = $1"
        "    AND ask_at <= now() ORDER BY ask_at LIMIT $3) oldest) due"
        "  ORDER BY turn, ask_at LIMIT $3) picked,"
        " LATERAL (SELECT ctid FROM smpp_awaited WHERE ctid = picked.ctid"
        "  FOR UPDATE SKIP LOCKED) locked)) RETURNING remote_id",
        SQL_TEXT(stored_name(peer, name)), SQL_INT(wait_ms), SQL_INT(limit));
    json_t *ids = json_array();
    while (sql_next(&rows))
        json_array_append_new(ids, json_string(sql_text(&rows, "remote_id")));
    return ids;
}

size_t store_forget_awaited(struct store *store, size_t limit)
{
    return sql_count(
        sql_run(store,
                "DELETE FROM smpp_awaited WHERE ctid = ANY (ARRAY(SELECT ctid FROM smpp_awaited"
                " WHERE until < now() LIMIT $1 FOR UPDATE SKIP LOCKED))",
                SQL_INT(limit)));
}

void store_keep_early_receipt(struct store *store, const struct peer_receipt *r)
{
    char queue[QUEUE_SIZE];
    queue_name_for_peer(queue, &r->peer);
    json_t *json = json_pack(
        "{ss ss s[sss] s[sss] s[ss] sb ss ss}", "kind", peer_kind_names[r->peer.kind], "peer",
        r->peer.name, "ids", r->ids[0], r->ids[1], r->ids[2], "guesses", r->guesses[0],
        r->guesses[1], r->guesses[2], "numbers", r->numbers[0], r->numbers[1], "ids_recur",
        r->ids_recur, "cause", cause_info(r->cause)->name, "detail", r->detail);
    sql_send(store,
             "INSERT INTO smpp_early_receipt (lease_ids, receipt)"
             " VALUES (ARRAY(SELECT id FROM lease WHERE line IS NULL AND queue = $1), $2)",
             SQL_TEXT(queue), SQL_JSON(json));
    json_decref(json);
    store_announce(store, TOPIC_DUE);
}

bool store_has_early_receipts(struct store *store)
{
    return sql_count(sql_run(store, "SELECT FROM smpp_early_receipt ORDER BY id LIMIT 1")) > 0;
}

static const char *item(const json_t *json, const char *array, size_t index)
{
    const char *text = json_string_value(json_array_get(json_object_get(json, array), index));
    return text ? text : "";
}

/* One that has no kind is from an SMPP peer. */
static void read_receipt(const json_t *json, struct peer_receipt *out)
{
    int kind = text_index(peer_kind_names, PEER_KIND_COUNT, json_member_text(json, "kind"));
    out->peer =
        peer_named(kind < 0 ? PEER_SMPP : (enum peer_kind)kind, json_member_text(json, "peer"));
    for (size_t i = 0; i < RECEIPT_IDS_MAX; i++) {
        TEXT_COPY(out->ids[i], item(json, "ids", i));
        TEXT_COPY(out->guesses[i], item(json, "guesses", i));
    }
    for (size_t i = 0; i < COUNT_OF(out->numbers); i++)
        TEXT_COPY(out->numbers[i], item(json, "numbers", i));
    out->ids_recur = json_is_true(json_object_get(json, "ids_recur"));
    out->cause = cause_named(json_member_text(json, "cause"));
    TEXT_COPY(out->detail, json_member_text(json, "detail"));
}

size_t store_take_early_receipts(struct store *store, struct peer_receipt *out, size_t limit)
{
    struct sql_rows rows =
        sql_run(store,
                "WITH taken AS (DELETE FROM smpp_early_receipt WHERE id = ANY (ARRAY("
                "  SELECT id FROM smpp_early_receipt r"
                "  WHERE (SELECT 1 FROM lease WHERE lease.id = ANY (r.lease_ids) LIMIT 1) IS NULL"
                "  ORDER BY id LIMIT $1 FOR UPDATE SKIP LOCKED)) RETURNING id, receipt)"
                " SELECT receipt FROM taken ORDER BY id",
                SQL_INT(limit));
    size_t count = 0;
    for (; sql_next(&rows); count++) {
        json_t *json = sql_json(&rows, "receipt");
        read_receipt(json, &out[count]);
        json_decref(json);
    }
    return count;
}
