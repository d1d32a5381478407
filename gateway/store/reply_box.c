#include "gateway/store/reply_box.h"

#include "gateway/numbering/number.h"
#include "gateway/store/sql.h"

int store_last_box(struct store *store, const char *from, const char *to)
{
    struct sql_rows row =
        sql_run(store,
                "SELECT sender_box FROM tenant t, unnest('{out,internal}'::text[]) d,"
                " unnest('{queued,sent,delivered}'::text[]) s,"
                " LATERAL (SELECT sender, sender_box, seq FROM message WHERE kind <> 'part'"
                "  AND recipient COLLATE \"C\" = $2 AND status COLLATE \"C\" = s"
                "  AND tenant_id = t.id AND direction COLLATE \"POSIX\" = d"
                "  ORDER BY created_at DESC, seq DESC LIMIT 500) latest"
                " WHERE sender = $1 ORDER BY seq DESC LIMIT 1",
                SQL_TEXT(from), SQL_TEXT(to));
    return sql_next(&row) ? sql_box(&row, "sender_box") : BOX_NONE;
}
