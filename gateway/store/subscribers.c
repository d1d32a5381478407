#include "gateway/store/subscribers.h"

#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/store/connection.h"
#include "gateway/store/sql.h"

static void read_blocked(const struct sql_rows *row, struct blocked_senders *out)
{
    json_t *senders = sql_json(row, "blocked");
    out->count = 0;
    for (size_t i = 0; i < json_array_size(senders); i++)
        blocked_add(out, json_string_value(json_array_get(senders, i)));
    json_decref(senders);
}

static void read_subscriber(const struct sql_rows *row, struct subscriber *out)
{
    TEXT_COPY(out->number, sql_text(row, "number"));
    out->tenant_id = (int)sql_int(row, "tenant_id");
    out->subscribed = sql_bool(row, "subscribed");
    TEXT_COPY(out->protocol, sql_text(row, "protocol"));
    out->shows_ucs2 = text_equal(sql_text(row, "alphabet"), "ucs2");
    out->clip = sql_bool(row, "clip");
    out->protected = sql_bool(row, "protected");
    out->suspended = sql_bool(row, "suspended");
    out->refuse_anonymous = sql_bool(row, "refuse_anonymous");
    out->always_spoken = sql_bool(row, "always_spoken");
    out->refuses_reports = sql_bool(row, "refuses_reports");
    out->whole_texts = sql_bool(row, "whole_texts");
    out->lossy_until_ms = sql_time(row, "lossy_until");
    read_blocked(row, &out->blocked);
    out->advertising = sql_enum(row, "advertising", advertising_choice_names, AD_CHOICE_COUNT);
    json_t *transfer = sql_json(row, "transfer");
    out->transfer = contact_from_json(transfer);
    json_decref(transfer);
    out->tuning = (struct line_tuning){
        .suffix = sql_enum(row, "caller_id_suffix", caller_id_suffix_names, SUFFIX_COUNT),
        .tx_gain_db = (int)sql_int(row, "tx_gain_db"),
        .opening_delay_ms = (int)sql_int(row, "opening_delay_ms"),
    };
    TEXT_COPY(out->timezone, sql_text(row, "timezone"));
    TEXT_COPY(out->language, sql_text(row, "language"));
}

bool store_next_subscriber(struct sql_rows *row, struct subscriber *out)
{
    if (!sql_next(row))
        return false;
    read_subscriber(row, out);
    return true;
}

size_t store_find_subscribers(struct store *store, const char *const *numbers, size_t count,
                              struct subscriber *out)
{
    struct sql_table table = { 0 };
    for (size_t i = 0; i < count; i++) {
        sql_table_add(&table, SQL_TEXT(numbers[i]));
        out[i] = subscriber_blank(numbers[i]);
    }
    struct sql_rows rows = sql_run_table(
        store,
        "SELECT line.*, place, (SELECT true FROM sip_login WHERE number = wanted) AS has_sip_login"
        " FROM unnest($1) WITH ORDINALITY numbers (wanted, place),"
        " LATERAL (SELECT * FROM subscriber WHERE number = wanted OFFSET 0) line",
        &table);
    while (sql_next(&rows)) {
        read_subscriber(&rows, &out[sql_place(&rows)]);
        out[sql_place(&rows)].has_sip_login = sql_bool(&rows, "has_sip_login");
    }
    return sql_count(rows);
}

bool store_find_subscriber(struct store *store, const char *number, struct subscriber *out)
{
    return store_find_subscribers(store, &number, 1, out) > 0;
}

json_t *store_find_known_lines(struct store *store, const json_t *numbers)
{
    struct sql_rows row =
        sql_run(store,
                "SELECT jsonb_object_agg(number, true) AS known FROM subscriber"
                " WHERE number = ANY (ARRAY(SELECT jsonb_array_elements_text($1)))",
                SQL_JSON(numbers));
    return sql_next(&row) ? sql_json(&row, "known") : NULL;
}

void store_save_subscriber(struct store *store, const struct subscriber *s)
{
    json_t *transfer = contact_to_json(&s->transfer);
    json_t *blocked = blocked_to_json(&s->blocked);
    sql_send(store,
             "INSERT INTO subscriber (number, tenant_id, subscribed, protocol, alphabet, clip,"
             " protected, suspended, timezone, language, refuse_anonymous, advertising, transfer,"
             " caller_id_suffix, tx_gain_db, opening_delay_ms, always_spoken, refuses_reports,"
             " blocked, whole_texts)"
             " VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16,"
             " $17, $18, $19, $20)"
             " ON CONFLICT (number) DO UPDATE SET tenant_id = $2, subscribed = $3, protocol = $4,"
             " alphabet = $5, clip = $6, protected = $7, suspended = $8, timezone = $9,"
             " language = $10, refuse_anonymous = $11, advertising = $12, transfer = $13,"
             " caller_id_suffix = $14, tx_gain_db = $15, opening_delay_ms = $16,"
             " always_spoken = $17, refuses_reports = $18, blocked = $19, whole_texts = $20",
             SQL_TEXT(s->number), SQL_INT4(s->tenant_id), SQL_BOOL(s->subscribed),
             SQL_TEXT(s->protocol), SQL_TEXT(s->shows_ucs2 ? "ucs2" : "gsm"), SQL_BOOL(s->clip),
             SQL_BOOL(s->protected), SQL_BOOL(s->suspended), SQL_TEXT(s->timezone),
             SQL_TEXT(s->language), SQL_BOOL(s->refuse_anonymous),
             SQL_TEXT(advertising_choice_names[s->advertising]), SQL_JSON(transfer),
             SQL_TEXT(caller_id_suffix_names[s->tuning.suffix]), SQL_INT4(s->tuning.tx_gain_db),
             SQL_ID(s->tuning.opening_delay_ms), SQL_BOOL(s->always_spoken),
             SQL_BOOL(s->refuses_reports), SQL_JSON(blocked), SQL_BOOL(s->whole_texts));
    json_decref(blocked);
    json_decref(transfer);
}

void store_mark_lossy(struct store *store, const char *number, int64_t until_ms)
{
    sql_send(store, "UPDATE subscriber SET lossy_until = $2 WHERE number = $1", SQL_TEXT(number),
             SQL_TIME(until_ms));
}

void store_delete_subscriber(struct store *store, const char *number)
{
    sql_run(store, "DELETE FROM subscriber WHERE number = $1", SQL_TEXT(number));
}

struct sql_rows store_list_subscribers(struct store *store, int tenant_id, const char *after,
                                       size_t limit)
{
    return sql_run(store,
                   "SELECT * FROM subscriber WHERE number > coalesce($2, '')"
                   " AND $1 IN (0, tenant_id) ORDER BY number LIMIT $3",
                   SQL_INT(tenant_id), SQL_TEXT(after), SQL_INT(limit));
}

struct sql_rows store_list_protected(struct store *store, const char *after, size_t limit)
{
    return sql_run(store,
                   "SELECT * FROM subscriber WHERE protected"
                   " AND number > coalesce($1, '') ORDER BY number LIMIT $2",
                   SQL_TEXT(after), SQL_INT(limit));
}

int32_t store_utc_offset_s(struct store *store, const char *zone, int64_t at_ms)
{
    /* Clocks are changed on the quarter hour. */
    int64_t quarter_hour = at_ms / (INT64_C(15) * 60 * 1000);
    if (quarter_hour == store->last_offset.quarter_hour &&
        text_equal(zone, store->last_offset.zone))
        return store->last_offset.seconds;
    struct sql_rows row =
        sql_run(store, "SELECT seconds FROM utc_offset_s($1, $2) seconds WHERE seconds IS NOT NULL",
                SQL_TEXT(zone), SQL_TIME(at_ms));
    if (sql_next(&row)) {
        TEXT_COPY(store->last_offset.zone, zone);
        store->last_offset.quarter_hour = quarter_hour;
        return store->last_offset.seconds = (int32_t)sql_int(&row, "seconds");
    }
    if (!store_failed(store))
        log_warning("unknown time zone: using UTC", LOG_TEXT("zone", zone));
    return 0;
}

/* PostgreSQL would also take "CET", without its summer, and "UTC+2", which is west of Greenwich. */
bool store_knows_zone(struct store *store, const char *zone)
{
    if (*zone && text_equal(zone, store->known_zone))
        return true;
    struct sql_rows row = sql_run(store,
                                  "SELECT 1 WHERE utc_offset_s($1, now()) IS NOT NULL AND"
                                  " $1 ~* '^(UTC|Etc/GMT[+-](1[0-4]|[0-9])|[a-z]+(/[a-z_-]+)+)$'",
                                  SQL_TEXT(zone));
    if (!sql_next(&row))
        return false;
    TEXT_COPY(store->known_zone, zone);
    return true;
}
