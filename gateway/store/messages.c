#include "gateway/store/messages.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/sql.h"

/* Each part is TP-DCS, TP-UDHI, TP-UDL, a count of octets, and those octets. */
static struct writer pack_body(const struct body *body)
{
    struct writer out = { 0 };
    for (size_t i = 0; i < body->count; i++) {
        const struct user_data *part = &body->parts[i];
        writer_bytes(&out, (uint8_t[]){ part->dcs, part->has_header, part->udl, part->len }, 4);
        writer_bytes(&out, part->bytes, part->len);
    }
    return out;
}

static struct body unpack_body(struct reader in)
{
    struct body body = { 0 };
    for (uint8_t head[4]; reader_bytes(&in, head, sizeof head);) {
        struct user_data part = { head[0], head[1], head[2], head[3], { 0 } };
        if (part.len > USER_DATA_MAX || !reader_bytes(&in, part.bytes, part.len))
            break;
        body_append(&body, &part);
    }
    return body;
}

void store_insert_message(struct store *store, const struct message *m)
{
    struct writer body = pack_body(&m->body);
    sql_copy(store,
             "COPY message (id, parent_id, tenant_id, kind, direction, origin, peer, sender,"
             " sender_box, recipient, recipient_box, medium, pid, mr, body, advertising,"
             " report_wish, urgent, priority,"
             " extra, created_at, send_at, expires_at, status, stage, due_at,"
             " queue, channel, target, cause, finished_at, single_shot, transfers,"
             " price, priced_as, batch_id, batch_row) FROM STDIN BINARY",
             SQL_UUID(m->id), SQL_UUID(m->parent_id), SQL_INT4(m->tenant_id),
             SQL_TEXT(kind_names[m->kind]), SQL_TEXT(direction_names[m->direction]),
             SQL_TEXT(origin_names[m->origin]), SQL_TEXT(m->peer), SQL_TEXT(m->sender),
             SQL_BOX(m->sender_box), SQL_TEXT(m->recipient), SQL_BOX(m->recipient_box),
             SQL_TEXT(channel_names[m->medium]), SQL_INT4(m->pid), SQL_INT4(m->mr),
             SQL_BYTES(body.bytes, body.len), SQL_TEXT(advertising_names[m->advertising]),
             SQL_TEXT(report_wish_names[m->report_wish]), SQL_BOOL(m->urgent),
             SQL_BOOL(m->priority), SQL_JSON(m->extra), SQL_TIME(m->created_ms),
             SQL_TIME(m->send_at_ms), SQL_TIME(m->expires_ms), SQL_TEXT(status_names[m->status]),
             SQL_TEXT(stage_names[m->stage]), SQL_TIME(m->due_ms), SQL_TEXT(m->queue),
             SQL_TEXT(channel_names[m->channel]), SQL_TEXT(m->target),
             SQL_TEXT(cause_info(m->cause)->name), SQL_TIME(m->finished_ms),
             SQL_BOOL(m->single_shot), SQL_INT4(m->transfers), SQL_INT_IF(m->priced, m->price),
             SQL_TEXT(channel_names[m->priced_as]), SQL_UUID(m->batch_id),
             SQL_VALUE(INT4, !*m->batch_id, m->batch_row, NULL));
    writer_free(&body);
}

void store_save_message(struct store *store, const struct message *m)
{
    sql_gather(
        store,
        "UPDATE message" SQL_SET_EACH(
            "status, stage, due_at, queue, lease_id, channel, target, target_box, tries, attempts,"
            " units_done, form, cause, finished_at, parent_id, text_failure, line_group, turn,"
            " ways_tried, forced_kind, forced_target, price, priced_as, listener",
            "$2[i], $3[i], $4[i], $5[i], $6[i], $7[i], $8[i], $9[i], $10[i], $11[i], $12[i], "
            "$13[i],"
            " $14[i], $15[i], $16[i], $17[i], $18[i], $19[i], $20[i], $21[i], $22[i], $23[i], "
            "$24[i],"
            " $25[i]"),
        SQL_UUID(m->id), SQL_TEXT(status_names[m->status]), SQL_TEXT(stage_names[m->stage]),
        SQL_TIME(m->due_ms), SQL_TEXT(m->queue), SQL_ID(m->lease_id),
        SQL_TEXT(channel_names[m->channel]), SQL_TEXT(m->target), SQL_BOX(m->target_box),
        SQL_INT4(m->tries), SQL_INT4(m->attempts), SQL_INT4(m->units_done), SQL_TEXT(m->form),
        SQL_TEXT(cause_info(m->cause)->name), SQL_TIME(m->finished_ms), SQL_UUID(m->parent_id),
        SQL_TEXT(cause_info(m->text_failure)->name), SQL_TEXT(m->line_group),
        SQL_TEXT(turn_names[m->turn]), SQL_INT(m->ways_tried),
        SQL_TEXT(*m->forced.name ? peer_kind_names[m->forced.kind] : NULL),
        SQL_TEXT(m->forced.name), SQL_INT_IF(m->priced, m->price),
        SQL_TEXT(channel_names[m->priced_as]), SQL_TEXT(listener_act_names[m->listener]));
}

void store_rewrite_message(struct store *store, const struct message *m)
{
    struct writer body = pack_body(&m->body);
    sql_run(store,
            "UPDATE message SET body = $2, send_at = $3, expires_at = $4, report_wish = $5,"
            " recipient_box = $6, stamped_at = NULL WHERE id = $1",
            SQL_UUID(m->id), SQL_BYTES(body.bytes, body.len), SQL_TIME(m->send_at_ms),
            SQL_TIME(m->expires_ms), SQL_TEXT(report_wish_names[m->report_wish]),
            SQL_BOX(m->recipient_box));
    writer_free(&body);
}

void store_replan_recipients(struct store *store, const json_t *recipients)
{
    sql_send(
        store,
        "UPDATE message SET due_at = $2 WHERE kind <> 'part'"
        " AND recipient COLLATE \"C\" = ANY (ARRAY(SELECT jsonb_array_elements_text($1)))"
        " AND status COLLATE \"C\" = 'queued' AND stage IN ('ready', 'retry') AND lease_id IS NULL",
        SQL_JSON(recipients), SQL_TIME(DUE_AT_ONCE));
    store_announce(store, TOPIC_DUE);
}

void store_replan_recipient(struct store *store, const char *recipient)
{
    json_t *one = json_pack("[s]", recipient);
    store_replan_recipients(store, one);
    json_decref(one);
}

void store_replan_tenant(struct store *store, int tenant_id)
{
    sql_send(store,
             "UPDATE message SET due_at = $2 WHERE tenant_id = $1 AND due_at IS NOT NULL"
             " AND lease_id IS NULL AND status = 'queued' AND stage IN ('waiting', 'ready')",
             SQL_INT4(tenant_id), SQL_TIME(DUE_AT_ONCE));
    store_announce(store, TOPIC_DUE);
}

void store_read_message(const struct sql_rows *row, struct message *m)
{
    sql_uuid(row, "id", m->id);
    m->seq = sql_int(row, "seq");
    m->created_us = sql_time_us(row, "created_at");
    sql_uuid(row, "batch_id", m->batch_id);
    m->batch_row = (int)sql_int(row, "batch_row");
    sql_uuid(row, "parent_id", m->parent_id);
    m->tenant_id = (int)sql_int(row, "tenant_id");
    m->kind = sql_enum(row, "kind", kind_names, KIND_COUNT);
    m->direction = sql_enum(row, "direction", direction_names, DIRECTION_COUNT);
    m->origin = sql_enum(row, "origin", origin_names, ORIGIN_COUNT);
    TEXT_COPY(m->peer, sql_text(row, "peer"));

    TEXT_COPY(m->sender, sql_text(row, "sender"));
    m->sender_box = sql_box(row, "sender_box");
    TEXT_COPY(m->recipient, sql_text(row, "recipient"));
    m->recipient_box = sql_box(row, "recipient_box");
    m->medium = sql_enum(row, "medium", channel_names, CHANNEL_COUNT);
    m->pid = (uint8_t)sql_int(row, "pid");
    m->mr = (uint8_t)sql_int(row, "mr");
    m->body = unpack_body(sql_bytes(row, "body"));
    m->advertising = sql_enum(row, "advertising", advertising_names, ADVERTISING_COUNT);
    m->report_wish = sql_enum(row, "report_wish", report_wish_names, REPORT_COUNT);
    m->urgent = sql_bool(row, "urgent");
    m->priority = sql_bool(row, "priority");
    m->single_shot = sql_bool(row, "single_shot");
    m->extra = sql_json(row, "extra");
    m->created_ms = sql_time(row, "created_at");
    m->send_at_ms = sql_time(row, "send_at");
    m->expires_ms = sql_time(row, "expires_at");

    m->status = sql_enum(row, "status", status_names, STATUS_COUNT);
    m->stage = sql_enum(row, "stage", stage_names, STAGE_COUNT);
    m->due_ms = sql_time(row, "due_at");
    TEXT_COPY(m->queue, sql_text(row, "queue"));
    m->lease_id = sql_int(row, "lease_id");
    m->channel = sql_enum(row, "channel", channel_names, CHANNEL_COUNT);
    TEXT_COPY(m->target, sql_text(row, "target"));
    m->target_box = sql_box(row, "target_box");
    TEXT_COPY(m->line_group, sql_text(row, "line_group"));
    m->turn = sql_enum(row, "turn", turn_names, TURN_COUNT);
    m->ways_tried = (uint64_t)sql_int(row, "ways_tried");
    m->forced = peer_named(sql_enum(row, "forced_kind", peer_kind_names, PEER_KIND_COUNT),
                           sql_text(row, "forced_target"));
    m->tries = (int)sql_int(row, "tries");
    m->attempts = (int)sql_int(row, "attempts");
    m->units_done = (unsigned)sql_int(row, "units_done");
    TEXT_COPY(m->form, sql_text(row, "form"));
    m->cause = cause_named(sql_text(row, "cause"));
    m->text_failure = cause_named(sql_text(row, "text_failure"));
    m->transfers = (int)sql_int(row, "transfers");
    m->finished_ms = sql_time(row, "finished_at");
    m->stamped_ms = sql_time(row, "stamped_at");
    m->listener = sql_enum(row, "listener", listener_act_names, LISTENER_ACT_COUNT);
    m->priced = !sql_is_null(row, "price");
    m->price = sql_int(row, "price");
    m->priced_as = sql_enum(row, "priced_as", channel_names, CHANNEL_COUNT);
}

struct messages store_read_messages(struct sql_rows rows)
{
    struct messages list = { memory_zeroed(sql_count(rows), sizeof *list.items), 0 };
    while (sql_next(&rows))
        store_read_message(&rows, &list.items[list.count++]);
    return list;
}

static bool read_one(struct sql_rows row, struct message *out)
{
    if (!sql_next(&row))
        return false;
    store_read_message(&row, out);
    return true;
}

bool store_find_message(struct store *store, const char *id, struct message *out)
{
    return read_one(sql_run(store, "SELECT * FROM message WHERE id = $1", SQL_UUID(id)), out);
}

bool store_find_whole_message(struct store *store, const char *id, struct message *out)
{
    return read_one(sql_run(store,
                            "SELECT * FROM message WHERE id = (SELECT CASE WHEN kind = 'part'"
                            " THEN coalesce(parent_id, id) ELSE id END FROM message WHERE id = $1)",
                            SQL_UUID(id)),
                    out);
}

bool store_lock_message(struct store *store, const char *id, struct message *out)
{
    return read_one(
        sql_run(store, "SELECT * FROM message WHERE id = $1 FOR NO KEY UPDATE", SQL_UUID(id)), out);
}

struct messages store_lock_messages(struct store *store, const char *const *ids, size_t count)
{
    struct messages list = { memory_zeroed(count, sizeof *list.items), count };
    struct sql_table table = { 0 };
    for (size_t i = 0; i < count; i++)
        sql_table_add(&table, SQL_UUID(ids[i]));
    struct sql_rows rows = sql_run_table(store,
                                         "SELECT *, array_position($1, id) AS place FROM message"
                                         " WHERE id = ANY ($1) FOR NO KEY UPDATE",
                                         &table);
    while (sql_next(&rows))
        store_read_message(&rows, &list.items[sql_place(&rows)]);
    return list;
}
