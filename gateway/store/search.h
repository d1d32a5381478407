/* search.h - finding messages in the history, at a cost that does not grow with it. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

/* A text that is NULL is no condition. One index serves the tenant, the directions, the statuses,
 * the times and the first of the next four that is given; any others only sift what it finds. */
struct message_filter {
    int tenant_id;       /* 0: any */
    unsigned directions; /* 1 << direction for each that is wanted */
    unsigned statuses;   /* likewise */
    const char *reference, *recipient, *sender;
    const char *number;   /* at either end */
    const char *batch_id; /* narrow the times to the batch's own */
    int64_t since_ms;
    struct message_place before;
    int64_t below_seq; /* 0: any; it only sifts */
};

/* Newest first, and never parts. Long texts make the list shorter than the limit; *more says
 * whether others follow. */
struct messages store_search_messages(struct store *store, const struct message_filter *filter,
                                      size_t limit, bool *more);

/* The tenant's message that an inbound text probably answers: the last one to reach its sender
 * since that time, and if possible one from the number that it was sent to. */
bool store_find_answered(struct store *store, const struct message *inbound, int64_t since_ms,
                         char id[UUID_SIZE]);
