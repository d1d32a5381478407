#include "northbound/smpp/peers.h"

#include <stdlib.h>

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "northbound/smpp/session.h"
#include "northbound/smpp/stream.h"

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

static void report(const struct presence *presence, struct health *health)
{
    TEXT_COPY(health->error, CONTAINER_OF(presence, struct peer_state, presence)->error);
}

static void start_afresh(struct peer_state *known)
{
    known->error[0] = '\0';
    known->refuses_validity = false;
    for (struct dial *dial = known->dials; dial < known->dials + COUNT_OF(known->dials); dial++) {
        resolver_abandon(dial->lookup);
        *dial = (struct dial){ .link = known, .session = dial->session };
    }
}

static void update(struct hub *hub, struct peer_state *known, const struct smpp_peer *peer)
{
    bool same = same_credentials(&known->settings, peer);
    if (known->settings.who.is_link != peer->who.is_link)
        (peer->who.is_link ? presence_add : presence_remove)(&known->presence);
    known->settings = *peer;
    known->incoming.rate = known->outgoing.rate = peer->rate;
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, entry))
        if (each->peer == known && !(same && smpp_peer_allows_address(peer, each->ip)))
            session_leave(each, "its settings have changed");
    if (!same)
        start_afresh(known);
}

struct peer_state *peers_learn(struct hub *hub, const struct smpp_peer *peer, int64_t version)
{
    struct peer_state *known = LIST_FIRST(&hub->peers);
    while (known && !text_equal(known->settings.who.name, peer->who.name))
        known = LIST_NEXT(known, entry);
    if (!known) {
        if (version < hub->version)
            return NULL;
        known = MEMORY_NEW(struct peer_state);
        known->name = peer_named(PEER_SMPP, peer->who.name);
        known->presence = (struct presence){ .peer = &known->name, .report = report };
        LIST_INSERT_HEAD(&hub->peers, known, entry);
    }
    if (version > known->version) {
        known->version = version;
        update(hub, known, peer);
    }
    return same_credentials(&known->settings, peer) ? known : NULL;
}

static void remove_peer(struct hub *hub, struct peer_state *known)
{
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, entry))
        if (each->peer == known)
            session_close(each, "it has been deleted");
    start_afresh(known);
    if (known->settings.who.is_link)
        presence_remove(&known->presence);
    LIST_REMOVE(known, entry);
    free(known);
}

static void remove_older_than(struct hub *hub, int64_t version)
{
    for (struct peer_state *known = LIST_FIRST(&hub->peers), *next; known; known = next) {
        next = LIST_NEXT(known, entry);
        if (known->version < version)
            remove_peer(hub, known);
    }
}

void peers_free_all(struct hub *hub)
{
    remove_older_than(hub, INT64_MAX);
}

static enum smc_err read_peers(struct service *service, struct job *job, struct fault *fault)
{
    (void)fault;
    struct reload *reload = CONTAINER_OF(job, struct reload, job);
    reload->version = service->directory.peers_version;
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
            peers_learn(hub, &reload->peers[i], reload->version);
        remove_older_than(hub, hub->version = reload->version);
    }
    free(reload->peers);
    free(reload);
    hub->reload = NULL;
    if (hub->reload_again)
        peers_reload(hub);
}

void peers_reload(struct hub *hub)
{
    hub->reload_again = hub->reload != NULL;
    if (hub->reload || hub->north->closing)
        return;
    hub->reload = MEMORY_NEW(struct reload);
    *hub->reload = (struct reload){ .job = { .run = read_peers, .done = on_reloaded },
                                    .hub = hub,
                                    .known_version = hub->version };
    runner_post(agent_runner(hub->agent), &hub->reload->job);
}

static void note_error(struct peer_state *link, const char *why)
{
    char error[PEER_ERROR_SIZE];
    TEXT_FORMAT(error, "%s:%d: %s", link->settings.host, link->settings.port, why);
    if (text_equal(error, link->error))
        return;
    TEXT_COPY(link->error, error);
    presence_changed();
}

static void back_off(struct dial *dial)
{
    const struct config_durations *waits = &process_config()->smpp.reconnect;
    size_t step = dial->failures < waits->count ? dial->failures++ : waits->count - 1;
    dial->next_ms = clock_steady_ms() + (waits->count ? waits->ms[step] : STABLE_AFTER_MS);
    dial->tried = dial->addresses.count = 0;
}

static void on_looked_up(void *arg, const struct host_addresses *found, const char *error)
{
    struct dial *dial = arg;
    dial->lookup = NULL;
    dial->addresses = *found;
    dial->tried = 0;
    if (!error)
        return;
    log_warning("cannot find an SMPP link's host", LOG_TEXT("peer", dial->link->name.name),
                LOG_TEXT("cause", error));
    note_error(dial->link, error);
    back_off(dial);
}

static void dial_link(struct hub *hub, struct peer_state *known, int64_t now_ms)
{
    const struct smpp_peer *link = &known->settings;
    bool is_pair = link->mode == SMPP_PAIR;
    for (size_t i = 0; i < (is_pair ? 2 : 1); i++) {
        struct dial *dial = &known->dials[i];
        if (dial->session || dial->lookup || now_ms < dial->next_ms)
            continue;
        if (dial->tried == dial->addresses.count) {
            dial->lookup =
                resolver_start(hub->resolver, link->host, link->port, on_looked_up, dial);
            continue;
        }
        dial->session = session_new(hub, stream_open(hub->streams, link));
        dial->session->mode = !is_pair ? link->mode : i ? SMPP_RECEIVER : SMPP_TRANSMITTER;
        session_dial(dial->session, known, &dial->addresses.items[dial->tried++]);
    }
}

void peers_dial_links(struct hub *hub, int64_t now_ms)
{
    for (struct peer_state *known = LIST_FIRST(&hub->peers); known; known = LIST_NEXT(known, entry))
        if (known->settings.who.is_link && known->settings.enabled)
            dial_link(hub, known, now_ms);
}

/* A link that could not bind goes on to its host's next address at once. */
void peers_forget_session(struct session *session, const char *why)
{
    struct peer_state *known = session->peer;
    known->binds -= session->bound_at_ms != 0;
    for (struct dial *dial = known->dials; dial < known->dials + COUNT_OF(known->dials); dial++) {
        if (dial->session != session)
            continue;
        dial->session = NULL;
        note_error(known, why);
        if (session->bound_at_ms && clock_common_ms() - session->bound_at_ms > STABLE_AFTER_MS)
            dial->failures = 0;
        if (session->bound_at_ms || dial->tried == dial->addresses.count)
            back_off(dial);
    }
}
