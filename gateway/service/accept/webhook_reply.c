#include "gateway/service/accept/webhook_reply.h"

#include "gateway/base/text.h"

/* Two applications here that both answer every text would never stop. */
static enum smc_err check_no_loop(const struct service *service, const struct message *reply,
                                  struct fault *fault)
{
    const struct route *route = directory_route(&service->directory, reply->recipient);
    if (route && route->kind == ROUTE_INBOX)
        return fault_set(fault, SMC_ERR_FORBIDDEN, "to",
                         "it would go to a tenant's number, which could answer in turn");
    return SMC_OK;
}

void webhook_reply_accept(struct service *service, const struct outbox_item *item,
                          struct submissions *replies, struct outbox_outcome *outcome)
{
    for (size_t i = 0; i < replies->count; i++) {
        struct submission *reply = &replies->items[i];
        struct fault fault;
        char key[IDEMPOTENCY_KEY_MAX];
        TEXT_FORMAT(key, "reply %zu to %s", i + 1, item->id);
        reply->idempotency_key = key;
        if (check_no_loop(service, &reply->message, &fault) ||
            accept_submission(service, reply, &fault))
            TEXT_FORMAT(outcome->error, "the reply was not sent: %s", fault.detail);
        reply->idempotency_key = NULL;
    }
}
