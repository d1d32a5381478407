/* waiting.h - the messages that are queued or scheduled, as an operator looks at them. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/rows.h"
#include "gateway/store/store.h"

/* Each is a part of the one before. */
enum waiting_scope {
    WAITING_ALL,
    WAITING_STEERABLE, /* not leased, and not following another message */
    WAITING_ROUTED,    /* not mail, nor what is owed to one SMPP peer */
    WAITING_TEXTS,     /* not bound to be spoken or faxed */
};

enum waiting_holder { HELD_BY_ANYONE, HELD_BY_OPERATOR, HELD_BY_BATCH };

struct waiting_filter {
    int tenant_id;                                    /* 0: any */
    const char *id, *kind, *peer, *cause, *recipient; /* NULL: any */
    unsigned states;                                  /* 1 << queue_state for each that is wanted */
    enum waiting_scope scope;
    enum waiting_holder holder; /* of those that are held */
};

/* Oldest first. With `lock`, those that another has locked are waited for, and may have changed. */
struct messages store_list_waiting(struct store *store, const struct waiting_filter *filter,
                                   struct message_place after, size_t limit, bool lock);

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
