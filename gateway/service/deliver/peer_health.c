#include "gateway/service/deliver/peer_health.h"

#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "gateway/store/failover.h"
#include "gateway/store/peers.h"

struct peer_statuses *peer_health_all(struct service *service)
{
    if (!service->peers.items)
        service->peers = store_list_peer_statuses(service->store);
    return &service->peers;
}

enum peer_condition peer_health_condition(struct service *service, const struct peer *peer)
{
    return peer_status_condition(peer_status_find(peer_health_all(service), peer),
                                 service->config->delivery.pass_over_after);
}

const char *peer_health_error(struct service *service, const struct peer *peer)
{
    static const char *const absences[PEER_KIND_COUNT] = {
        [PEER_LINES] = "no running worker has a span or trunk in this group",
        [PEER_SMPP] = "it has no bind that takes messages",
        [PEER_MODEM] = "no running process has a modem of this name",
        [PEER_PROVIDER] = "no running process has a provider of this name",
        [PEER_MAIL] = "no running process has a mail.relay",
    };
    const struct peer_status *status = peer_status_find(peer_health_all(service), peer);
    if (status && *status->error)
        return status->error;
    if (status && status->reachable)
        return status->failure;
    bool is_there =
        status && status->reported && peer->kind != PEER_SMPP && peer->kind != PEER_MAIL;
    return is_there ? "it is not ready" : absences[peer->kind];
}

static void note_failure(struct service *service, struct peer_status *status, const char *error)
{
    const struct config_delivery *settings = &service->config->delivery;
    status->probe_ms = service->now_ms + settings->probe_every.ms;
    status->failures =
        store_note_peer_failure(service->store, &status->peer, error, status->probe_ms);
    if (status->failures != settings->pass_over_after)
        return;
    log_warning("a peer keeps failing", LOG_TEXT("kind", peer_kind_names[status->peer.kind]),
                LOG_TEXT("peer", status->peer.name), LOG_TEXT("cause", error));
    if (status->peer.kind != PEER_LINES)
        store_replan_peer(service->store, &status->peer);
}

void peer_health_note(struct service *service, const struct peer *peer,
                      const struct attempt *attempt)
{
    struct peer_status *status = peer_status_add(peer_health_all(service), peer);
    if (attempt->way_failed) {
        note_failure(service, status,
                     *attempt->detail ? attempt->detail : cause_info(attempt->cause)->reason);
        return;
    }
    /* A verdict on the recipient shows that the way works, as a delivery does. */
    bool says_nothing = attempt->cause == CAUSE_POSTPONED || attempt->cause == CAUSE_NOT_RENDERED;
    if (status->failures == 0 || says_nothing)
        return;
    if (status->failures >= service->config->delivery.pass_over_after)
        log_info("a peer works again", LOG_TEXT("kind", peer_kind_names[peer->kind]),
                 LOG_TEXT("peer", peer->name));
    status->failures = 0;
    store_clear_peer_failures(service->store, peer);
}

bool peer_health_claim_probe(struct service *service, const struct peer *peer)
{
    struct peer_status *status = peer_status_add(peer_health_all(service), peer);
    status->probe_ms = service->now_ms + service->config->delivery.probe_every.ms;
    return store_claim_probe(service->store, peer, status->probe_ms);
}
