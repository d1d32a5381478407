#include "gateway/store/priority.h"

#include "gateway/store/sql.h"

/* Along the index message_recipient. */
#define EARLIER                                                                                    \
    " FROM message WHERE kind <> 'part' AND recipient COLLATE \"C\" = $1"                          \
    " AND status COLLATE \"C\" = 'queued' AND tenant_id = $3 AND direction COLLATE \"POSIX\" = $4" \
    " AND sender IS NOT DISTINCT FROM $2 AND (created_at, seq) < ($5, $6) AND seq < $6"
#define NEAREST " ORDER BY created_at DESC, seq DESC LIMIT 1"
#define THIS(m)                                                                                    \
    SQL_TEXT((m)->recipient), SQL_TEXT((m)->sender), SQL_INT4((m)->tenant_id),                     \
        SQL_TEXT(direction_names[(m)->direction]), SQL_TIME((m)->created_ms), SQL_INT((m)->seq)

/* All before a message that has priority have it too, so each is looked at only once. */
bool store_promote_earlier(struct store *store, const struct message *message)
{
    /* clang-format off */
    struct sql_rows nearest = sql_run(store,
        "SELECT priority, stage = 'waiting' AND due_at = CASE WHEN priority THEN $8 ELSE $7 END"
        " AS undispatched" EARLIER NEAREST,
        THIS(message), SQL_TIME(DUE_AT_ONCE), SQL_TIME(DUE_FIRST));
    if (!sql_next(&nearest))
        return false;
    bool undispatched = sql_bool(&nearest, "undispatched");
    if (!sql_bool(&nearest, "priority"))
        sql_send(store,
            "UPDATE message SET priority = true, due_at = CASE WHEN due_at = $7 THEN $8 ELSE due_at END"
            " WHERE id = ANY (ARRAY(SELECT id" EARLIER " AND NOT priority AND created_at >="
            "  coalesce((SELECT created_at" EARLIER " AND priority" NEAREST "), '-infinity')))",
            THIS(message), SQL_TIME(DUE_AT_ONCE), SQL_TIME(DUE_FIRST));
    /* clang-format on */
    return undispatched;
}
