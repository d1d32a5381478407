#include "northbound/smpp/peer_state.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "northbound/smpp/session.h"
#include "northbound/smpp/transport.h"

/* A bind that ends sooner than this does not reset the back-off. */
enum { STABLE_AFTER_MS = 10 * 1000 };

struct reload {
    struct job job;
    struct hub *hub;
    int64_t known_version, version;
    struct smpp_peer *peers;
    size_t count;
};

static bool same_credentials(const struct smpp_peer *a, const struct smpp_peer *b)
{
    return a->enabled == b->enabled && a->who.is_link == b->who.is_link &&
           text_equal(a->who.system_id, b->who.system_id) &&
           text_equal(a->who.secret, b->who.secret) && text_equal(a->host, b->host) &&
           a->port == b->port && a->tls == b->tls && a->mode == b->mode &&
           text_equal(a->system_type, b->system_type);
}

static void update(struct hub *hub, struct peer_state *remote, const struct smpp_peer *peer)
{
    bool same = same_credentials(&remote->peer, peer);
    remote->peer = *peer;
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, link))
        if (each->remote == remote && !(same && smpp_peer_allows_address(peer, each->ip)))
            session_leave(each, "its settings have changed");
    for (size_t i = 0; !same && i < COUNT_OF(remote->dials); i++)
        remote->dials[i] = (struct dial){ .session = remote->dials[i].session };
}

struct peer_state *peer_state_learn(struct hub *hub, const struct smpp_peer *peer, int64_t version)
{
    struct peer_state *remote = LIST_FIRST(&hub->remotes);
    while (remote && !text_equal(remote->peer.who.name, peer->who.name))
        remote = LIST_NEXT(remote, link);
    if (!remote) {
        if (version < hub->version)
            return NULL;
        remote = MEMORY_NEW(struct peer_state);
        LIST_INSERT_HEAD(&hub->remotes, remote, link);
    }
    if (version > remote->version) {
        remote->version = version;
        update(hub, remote, peer);
    }
    return same_credentials(&remote->peer, peer) ? remote : NULL;
}

static void remove_party(struct hub *hub, struct peer_state *remote)
{
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, link))
        if (each->remote == remote)
            session_close(each, "it has been deleted");
    LIST_REMOVE(remote, link);
    free(remote);
}

static void remove_older_than(struct hub *hub, int64_t version)
{
    for (struct peer_state *remote = LIST_FIRST(&hub->remotes), *next; remote; remote = next) {
        next = LIST_NEXT(remote, link);
        if (remote->version < version)
            remove_party(hub, remote);
    }
}

void peer_state_free_all(struct hub *hub)
{
    remove_older_than(hub, INT64_MAX);
}

static enum smc_err read_peers(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct reload *reload = CONTAINER_OF(job, struct reload, job);
    reload->version = service->directory.version;
    if (reload->version != reload->known_version) {
        free(reload->peers);
        reload->peers = smpp_peer_list(service, &reload->count);
    }
    return SMC_OK;
}

static void on_reloaded(struct job *job)
{
    struct reload *reload = CONTAINER_OF(job, struct reload, job);
    struct hub *hub = reload->hub;
    if (job->fault.code == SMC_OK && reload->version > hub->version) {
        for (size_t i = 0; i < reload->count; i++)
            peer_state_learn(hub, &reload->peers[i], reload->version);
        remove_older_than(hub, hub->version = reload->version);
    }
    free(reload->peers);
    free(reload);
    hub->reload = NULL;
    if (hub->reload_again)
        peer_state_reload(hub);
}

void peer_state_reload(struct hub *hub)
{
    hub->reload_again = hub->reload != NULL;
    if (hub->reload || hub->north->closing)
        return;
    hub->reload = MEMORY_NEW(struct reload);
    *hub->reload = (struct reload){ .job = { .run = read_peers, .done = on_reloaded },
                                    .hub = hub,
                                    .known_version = hub->version };
    runner_post(hub->traffic, &hub->reload->job);
}

static void dial_link(struct hub *hub, struct peer_state *remote, int64_t now_ms)
{
    bool is_pair = remote->peer.mode == SMPP_PAIR;
    for (size_t i = 0; i < (is_pair ? 2 : 1); i++) {
        struct dial *dial = &remote->dials[i];
        if (dial->session || now_ms < dial->next_ms)
            continue;
        dial->session = session_new(hub, transport_open(hub->transport, &remote->peer));
        dial->session->mode = !is_pair ? remote->peer.mode : i ? SMPP_RECEIVER : SMPP_TRANSMITTER;
        session_dial(dial->session, remote);
    }
}

void peer_state_dial_links(struct hub *hub, int64_t now_ms)
{
    for (struct peer_state *remote = LIST_FIRST(&hub->remotes); remote;
         remote = LIST_NEXT(remote, link))
        if (remote->peer.who.is_link && remote->peer.enabled)
            dial_link(hub, remote, now_ms);
}

void peer_state_forget_session(struct peer_state *remote, const struct session *session)
{
    const struct config_durations *waits = &process_config()->smpp.reconnect;
    remote->binds -= session->bound_at_ms != 0;
    for (struct dial *dial = remote->dials; dial < remote->dials + COUNT_OF(remote->dials);
         dial++) {
        if (dial->session != session)
            continue;
        if (session->bound_at_ms && clock_common_ms() - session->bound_at_ms > STABLE_AFTER_MS)
            dial->failures = 0;
        size_t step = dial->failures < waits->count ? dial->failures++ : waits->count - 1;
        dial->next_ms = clock_steady_ms() + (waits->count ? waits->ms[step] : STABLE_AFTER_MS);
        dial->session = NULL;
    }
}

int64_t peer_state_pace_ms(const struct peer_state *remote, struct pace *pace, size_t messages)
{
    double rate = remote->peer.rate;
    if (rate == 0)
        return 0;
    /* What we send is spread evenly, since the peer may count its seconds from any moment. */
    double most = pace == &remote->outgoing ? 1 + rate / 50 : rate;
    int64_t now_ms = clock_steady_ms();
    pace->allowance += (double)(now_ms - pace->at_ms) * rate / 1000;
    pace->at_ms = now_ms;
    if (pace->allowance > most)
        pace->allowance = most;
    if (pace->allowance < 1)
        return (int64_t)((1 - pace->allowance) * 1000 / rate) + 1;
    pace->allowance -= (double)messages;
    return 0;
}
