#include "northbound/smpp/presence.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/process/process.h"
#include "gateway/runtime/heartbeat.h"
#include "gateway/service/deliver/receipt_matching.h"
#include "northbound/smpp/session.h"

enum { BEATS_A_LEASE = 4, RECEIPT_WAIT_MS = 200 };

struct presence {
    struct job job;
    struct hub *hub;
    char node[NAME_SIZE];
    json_t *binds; /* while the job is under way */
    bool touched, receipts_wait;
    int64_t beat_ms;
};

static enum smc_err beat(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct presence *presence = CONTAINER_OF(job, struct presence, job);
    store_publish_smpp_binds(service->store, presence->node, presence->binds,
                             service->config->delivery.lease.ms);
    presence->receipts_wait = receipt_matching_sweep(service);
    return SMC_OK;
}

static void on_beaten(struct job *job)
{
    struct presence *presence = CONTAINER_OF(job, struct presence, job);
    json_decref(presence->binds);
    presence->binds = NULL;
}

static json_t *list_binds(const struct hub *hub)
{
    json_t *binds = json_array();
    char bound_at[CLOCK_TEXT_SIZE];
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, link))
        if (each->state == SESSION_BOUND)
            json_array_append_new(binds,
                                  json_pack("{ss ss sb ss ss}", "peer", each->remote->peer.who.name,
                                            "mode", smpp_mode_names[each->mode], "takes_messages",
                                            session_may_send(each), "address", each->address,
                                            "bound_at", clock_format(each->bound_at_ms, bound_at)));
    return binds;
}

void presence_tick(struct presence *presence, int64_t now_ms)
{
    if (presence->binds)
        return;
    int64_t interval_ms = presence->receipts_wait
                              ? RECEIPT_WAIT_MS
                              : process_config()->delivery.lease.ms / BEATS_A_LEASE;
    if (!presence->touched && now_ms - presence->beat_ms < interval_ms)
        return;
    presence->touched = false;
    presence->beat_ms = now_ms;
    presence->binds = list_binds(presence->hub);
    north_post(presence->hub->north, presence->hub->traffic, &presence->job);
}

void presence_touch(struct presence *presence)
{
    presence->touched = true;
}

bool presence_is_published(const struct presence *presence)
{
    return !presence->touched && !presence->binds;
}

struct presence *presence_new(struct hub *hub)
{
    struct presence *presence = MEMORY_NEW(struct presence);
    heartbeat_process_name(presence->node);
    presence->job = (struct job){ .run = beat, .done = on_beaten };
    presence->hub = hub;
    return presence;
}

void presence_free(struct presence *presence)
{
    free(presence);
}
