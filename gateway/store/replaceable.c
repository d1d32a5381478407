#include "gateway/store/replaceable.h"

#include "gateway/store/messages.h"
#include "gateway/store/sql.h"

struct messages store_take_replaceable(struct store *store, const struct message *m)
{
    return store_read_messages(
        sql_run(store,
                "SELECT * FROM message WHERE pid BETWEEN 65 AND 71 AND status = 'queued'"
                " AND recipient = $1 AND sender = $2 AND pid = $3 AND tenant_id = $4"
                " AND recipient_box IS NOT DISTINCT FROM $5 AND sender_box IS NOT DISTINCT FROM $6"
                " AND kind = 'text' AND lease_id IS NULL ORDER BY seq FOR NO KEY UPDATE",
                SQL_TEXT(m->recipient), SQL_TEXT(m->sender), SQL_INT4(m->pid),
                SQL_INT4(m->tenant_id), SQL_BOX(m->recipient_box), SQL_BOX(m->sender_box)));
}
