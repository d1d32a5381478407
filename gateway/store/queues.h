/* queues.h - finding the messages whose turn has come. All are returned locked.
 *
 * Tenants take turns in a ring: each call starts after `last_tenant_id`, and moves it on. Each gets
 * an equal share of the limit, so with several tenants a short answer does not mean that nothing is
 * left. Within a tenant, what has priority goes first, and then the oldest. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

/* The most overdue. It can return up to twice the limit. */
struct messages store_take_due(struct store *store, int *last_tenant_id, size_t limit);
/* When a message is next due or a lease runs out; 0 when neither will. */
int64_t store_next_due_ms(struct store *store);

/* From a peer's queue. */
struct messages store_take_turns(struct store *store, const char *queue, int *last_tenant_id,
                                 size_t limit);
/* From a queue that few tenants share, such as a line's: all that the limit allows. */
struct messages store_take_queued(struct store *store, const char *queue, size_t limit);
void store_take_each_queued(struct store *store, const char *const *queues, size_t count,
                            size_t limit, struct messages *out);

struct call_request {
    int tenant_id;
    enum channel channel;
    bool priority;
    char group[NAME_SIZE];
    char line[NUMBER_SIZE];
    char queue[QUEUE_SIZE];
};

/* The one that stands for a message in a line's queue. */
struct call_request call_request_for(const struct message *message);
void store_request_call(struct store *store, const struct call_request *request);
/* The first requests for free lines, one a line, with the tenants after `last_tenant_id`
 * first, and with `text_only` none for speech or fax. Nobody else is given those lines until the
 * transaction ends. With a node, only the lines whose device is registered there count. */
size_t store_peek_call_requests(struct store *store, const char *group, const char *node,
                                bool text_only, int last_tenant_id, struct call_request *out,
                                size_t limit);
/* Drops those like this one, unless another of the tenant's messages still needs the call. */
void store_withdraw_call_request(struct store *store, const struct call_request *request);
void store_drop_call_requests(struct store *store, const char *queue);
/* For each request that has a line, asks for a call for each tenant that has a ready message in its
 * queue, and says whether any has. The requests' tenants and channels are ignored. */
void store_renew_call_requests(struct store *store, const struct call_request *requests,
                               size_t count, bool *renewed);
