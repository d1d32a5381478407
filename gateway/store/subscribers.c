#include "gateway/store/subscribers.h"

#include "gateway/base/text.h"
#include "gateway/store/directory.h"
#include "gateway/store/sql.h"

bool store_find_subscriber(struct store *store, const char *number, struct subscriber *out)
{
    *out = (struct subscriber){ .tenant_id = TENANT_OPERATOR, .protocol = "p1", .clip = true };
    TEXT_COPY(out->number, number);
    struct sql_rows row =
        sql_run(store, "SELECT * FROM subscriber WHERE number = $1", SQL_TEXT(number));
    if (!sql_next(&row))
        return false;
    out->tenant_id = (int)sql_int(&row, "tenant_id");
    out->subscribed = sql_bool(&row, "subscribed");
    TEXT_COPY(out->protocol, sql_text(&row, "protocol"));
    out->shows_ucs2 = text_equal(sql_text(&row, "alphabet"), "ucs2");
    out->clip = sql_bool(&row, "clip");
    out->protected = sql_bool(&row, "protected");
    out->suspended = sql_bool(&row, "suspended");
    TEXT_COPY(out->timezone, sql_text(&row, "timezone"));
    TEXT_COPY(out->language, sql_text(&row, "language"));
    return true;
}

void store_save_subscriber(struct store *store, const struct subscriber *s)
{
    sql_run(store,
            "INSERT INTO subscriber (number, tenant_id, subscribed, protocol, alphabet, clip,"
            " protected, suspended, timezone, language)"
            " VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)"
            " ON CONFLICT (number) DO UPDATE SET tenant_id = $2, subscribed = $3, protocol = $4,"
            " alphabet = $5, clip = $6, protected = $7, suspended = $8, timezone = $9,"
            " language = $10",
            SQL_TEXT(s->number), SQL_INT4(s->tenant_id), SQL_BOOL(s->subscribed),
            SQL_TEXT(s->protocol), SQL_TEXT(s->shows_ucs2 ? "ucs2" : "gsm"), SQL_BOOL(s->clip),
            SQL_BOOL(s->protected), SQL_BOOL(s->suspended), SQL_TEXT(s->timezone),
            SQL_TEXT(s->language));
}

int32_t store_utc_offset_s(struct store *store, const char *zone, int64_t at_ms)
{
    struct sql_rows row = sql_run(store,
                                  "SELECT extract(epoch FROM ($2 AT TIME ZONE $1) -"
                                  " ($2 AT TIME ZONE 'UTC'))::integer AS seconds",
                                  SQL_TEXT(zone), SQL_TIME(at_ms));
    return sql_next(&row) ? (int32_t)sql_int(&row, "seconds") : 0;
}
