/* waiting.h - the messages that are queued or scheduled, as an operator looks at them. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/rows.h"
#include "gateway/store/store.h"

struct waiting_filter {
    int tenant_id;                                            /* 0: any */
    const char *id, *kind, *peer, *state, *cause, *recipient; /* NULL: any */
    unsigned stages; /* 1 << stage for each that is wanted, and then not while leased; 0: any */
};

/* Oldest first. With `stages`, they are locked, and those that another has locked are waited for.
 */
struct messages store_list_waiting(struct store *store, const struct waiting_filter *filter,
                                   int64_t after_seq, size_t limit);

struct waiting_group {
    bool has_peer;
    struct peer peer;
    int tenant_id;
    enum queue_state state;
    enum cause cause; /* of the last attempt */
    int64_t count, oldest_ms;
};

/* The largest first. */
struct sql_rows store_group_waiting(struct store *store, const struct waiting_filter *filter);
bool store_next_waiting_group(struct sql_rows *rows, struct waiting_group *out);
