#include "gateway/store/failover.h"

#include "gateway/model/queue_name.h"
#include "gateway/store/sql.h"

/* It has the condition of the index message_conversation. */
#define SAME_CONVERSATION                                                                          \
    " FROM message WHERE turn IS NOT NULL AND recipient COLLATE \"C\" = $1"                        \
    " AND coalesce(sender, '') COLLATE \"C\" = coalesce($2, '') AND tenant_id + 0 = $3"
#define CONVERSATION_OF(m)                                                                         \
    SQL_TEXT((m)->recipient), SQL_TEXT((m)->sender), SQL_INT4((m)->tenant_id), SQL_INT((m)->seq)

bool store_has_earlier(struct store *store, const struct message *message, bool but_for_calls)
{
    return sql_count(sql_run(store,
                             "SELECT FROM (SELECT line_group, queue" SAME_CONVERSATION
                             " AND seq < $4 ORDER BY seq DESC LIMIT 1) nearest"
                             " WHERE NOT ($5 AND line_group IS NOT NULL AND queue IS NOT NULL)",
                             CONVERSATION_OF(message), SQL_BOOL(but_for_calls))) > 0;
}

void store_replan_next(struct store *store, const struct message *message)
{
    sql_send(store,
             "UPDATE message SET due_at = CASE WHEN priority THEN $6 ELSE $5 END"
             " WHERE id = (SELECT id" SAME_CONVERSATION "  AND seq > $4 ORDER BY seq LIMIT 1)"
             " AND coalesce(lease_id IS NULL AND (turn = 'behind' OR stage = 'ready'), false)",
             CONVERSATION_OF(message), SQL_TIME(DUE_AT_ONCE), SQL_TIME(DUE_FIRST));
    store_announce(store, TOPIC_DUE);
}

/* The limit keeps the caller's transaction short. The rest follow at their own times. */
void store_replan_peer(struct store *store, const struct peer *peer)
{
    char queue[QUEUE_SIZE];
    queue_name_for_peer(queue, peer);
    sql_send(store,
             "UPDATE message SET due_at = $2 WHERE id = ANY (ARRAY(SELECT id FROM message"
             " WHERE queue = $1 AND lease_id IS NULL AND coalesce(turn, '') <> ''"
             " LIMIT 5000 FOR NO KEY UPDATE SKIP LOCKED))",
             SQL_TEXT(queue), SQL_TIME(DUE_AT_ONCE));
    store_announce(store, TOPIC_DUE);
}

#define REPLAN_IN_ROUTE(condition)                                                                 \
    sql_send(                                                                                      \
        store,                                                                                     \
        "UPDATE message SET due_at = $4 WHERE id = ANY (ARRAY(SELECT id FROM message"              \
        " WHERE " condition " AND lease_id IS NULL AND $1 IN (0, tenant_id)"                       \
        " AND CASE WHEN $3 THEN recipient = $2 ELSE starts_with(recipient, coalesce($2, '')) END"  \
        " FOR NO KEY UPDATE SKIP LOCKED))",                                                        \
        SQL_INT4(route->for_tenant_id), SQL_TEXT(route->prefix), SQL_BOOL(route->exact),           \
        SQL_TIME(DUE_AT_ONCE))

/* One statement for each index. */
void store_replan_route(struct store *store, const struct route *route)
{
    REPLAN_IN_ROUTE("queue > '' AND stage = 'ready'");
    REPLAN_IN_ROUTE("turn IS NOT NULL AND turn = 'behind'");
    store_announce(store, TOPIC_DUE);
}
