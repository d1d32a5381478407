#include "gateway/store/smpp_messages.h"

#include "gateway/store/messages.h"
#include "gateway/store/sql.h"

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

/* message_recipient has the status next, so the recipient's history is not read. */
struct messages store_take_pending(struct store *store, const char *peer, const char *recipient,
                                   const char *sender)
{
    return store_read_messages(
        sql_run(store,
                "SELECT * FROM message WHERE kind <> 'part' AND recipient COLLATE \"C\" = $2"
                " AND status COLLATE \"C\" IN ('queued', 'scheduled')"
                " AND coalesce(origin = 'smpp' AND peer = $1 AND ($3 IS NULL OR sender = $3)"
                "  AND lease_id IS NULL AND stage IN ('waiting', 'ready', 'retry', 'held'), false)"
                " ORDER BY seq FOR NO KEY UPDATE",
                SQL_TEXT(peer), SQL_TEXT(recipient), SQL_TEXT(sender)));
}
