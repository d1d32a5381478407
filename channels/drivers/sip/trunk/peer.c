#include "channels/drivers/sip/trunk/peer.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "channels/drivers/sip/trunk/lookup.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum {
    LOOKUP_LIFE_MS = 5 * 60 * 1000,
    CHALLENGES_MAX = 3,   /* a proxy's, a registrar's, and one for a stale nonce */
    REFUSAL_RETRIES = 12, /* times `retry`: providers lock an account that keeps failing */
    EXPIRY_MAX_S = 7 * 24 * 3600,
    TOKEN_SIZE = 33,
};

struct sip_peer {
    struct sip_endpoint *endpoint;
    const struct sip_profile *profile;
    struct tmr timer; /* the next check, or the deadline of the request under way */
    bool up, leaving;
    char detail[SIP_DETAIL_SIZE];

    int lookup; /* its socket, or -1 */
    int64_t looked_up_ms;
    struct sip_addresses addresses;
    struct sa server; /* the one in use, or the last one tried */
    char route[SIP_HOST_SIZE];

    struct sip_request *request;
    struct sip_auth *auth;
    unsigned challenges;
    char call_id[TOKEN_SIZE], tag[TOKEN_SIZE];
    uint32_t sequence, expiry_s;
    int64_t renew_at_ms; /* 0: not registered */
    struct sa flow;      /* our end of the connection that we registered over */
};

static void check(void *arg);
static void send_register(struct sip_peer *peer);

static void report(struct sip_peer *peer, const char *detail)
{
    struct sip_note note = { .kind = NOTE_STATUS };
    const char *name = peer->profile->settings->name;
    bool up = !*detail;

    TEXT_COPY(note.detail, detail);
    if (up == peer->up && text_equal(note.detail, peer->detail))
        return;
    peer->up = up;
    TEXT_COPY(peer->detail, detail);
    if (up)
        log_info("trunk up", LOG_TEXT("trunk", name), LOG_TEXT("server", peer->route));
    else
        log_warning("trunk down", LOG_TEXT("trunk", name), LOG_TEXT("reason", detail));
    sip_mail_post(peer->endpoint->reports, &note);
}

static void abandon(struct sip_peer *peer)
{
    tmr_cancel(&peer->timer);
    mem_deref(peer->request); /* libre clears the pointer */
    if (peer->lookup >= 0) {
        fd_close(peer->lookup);
        close(peer->lookup);
        peer->lookup = -1;
    }
}

static void go_down(struct sip_peer *peer, const char *detail, int retries)
{
    abandon(peer);
    peer->renew_at_ms = 0;
    if (peer->leaving)
        return;
    report(peer, detail);
    tmr_start(&peer->timer, (uint64_t)(peer->profile->settings->retry.ms * retries), check, peer);
}

static void stay_up(struct sip_peer *peer)
{
    int64_t wait_ms = peer->profile->settings->probe_interval.ms;
    int64_t renew_in_ms = peer->renew_at_ms - clock_steady_ms();

    if (wait_ms == 0)
        wait_ms = LOOKUP_LIFE_MS;
    if (peer->profile->registers && renew_in_ms < wait_ms)
        wait_ms = renew_in_ms > 0 ? renew_in_ms : 0;
    report(peer, "");
    tmr_start(&peer->timer, (uint64_t)wait_ms, check, peer);
}

void sip_peer_lost(struct sip_peer *peer, int err)
{
    struct sip_secure *secure = &peer->endpoint->secure;
    char detail[SIP_DETAIL_SIZE];

    if (secure->complaint)
        TEXT_FORMAT(detail, "the certificate of %s is refused: %s", secure->name,
                    secure->complaint);
    else
        TEXT_FORMAT(detail, "no answer from %s: %s", peer->profile->settings->server,
                    strerror(err));
    secure->complaint = NULL;
    go_down(peer, detail, 1);
}

void sip_peer_refused(struct sip_peer *peer, const struct sip_msg *response)
{
    char detail[SIP_DETAIL_SIZE];
    bool credentials = response->scode == 401 || response->scode == 403 || response->scode == 407;

    TEXT_FORMAT(detail, "%.*s refused with SIP %u%s", (int)response->cseq.met.l,
                response->cseq.met.p, response->scode,
                credentials ? ": check user and password" : "");
    go_down(peer, detail, credentials ? REFUSAL_RETRIES : 1);
}

static void on_deadline(void *arg)
{
    sip_peer_lost(arg, ETIMEDOUT);
}

static void send_request(struct sip_peer *peer, const char *method, const char *call_id,
                         const char *headers, struct sip_auth *auth, sip_resp_h *on_response)
{
    const struct sip_profile *profile = peer->profile;
    char uri[SIP_URI_SIZE], account[SIP_URI_SIZE];
    struct uri route;
    struct pl route_text;

    TEXT_FORMAT(uri, "sip:%s", profile->domain);
    sip_uri_format(account, profile->contact_user, profile->domain);
    pl_set_str(&route_text, peer->route);
    uri_decode(&route, &route_text);
    tmr_start(&peer->timer, (uint64_t)profile->settings->timeout.ms, on_deadline, peer);
    int err = sip_requestf(&peer->request, peer->endpoint->sip, true, method, uri, &route, auth,
                           NULL, on_response, peer,
                           "To: <%s>\r\nFrom: <%s>;tag=%s\r\nCall-ID: %s\r\nCSeq: %u %s\r\n"
                           "Contact: <%s>\r\nUser-Agent: " SIP_SOFTWARE "\r\n%s" SIP_NO_BODY,
                           auth ? account : uri, account, peer->tag, call_id, ++peer->sequence,
                           method, peer->endpoint->contact, headers);
    if (err)
        sip_peer_lost(peer, err);
}

/* True when the response is final and ours to act on. */
static bool concluded(struct sip_peer *peer, int err, const struct sip_msg *response)
{
    if (err)
        sip_peer_lost(peer, err);
    return !err && response->scode >= 200;
}

struct binding {
    const char *contact;
    struct pl expires;
};

static bool is_our_binding(const struct sip_hdr *header, const struct sip_msg *msg, void *arg)
{
    struct binding *binding = arg;
    struct sip_addr address;
    struct uri ours;
    struct pl text;

    pl_set_str(&text, binding->contact);
    if (sip_addr_decode(&address, &header->val) || uri_decode(&ours, &text))
        return false;
    /* A lone binding is ours even if the registrar has rewritten it for NAT. */
    bool matches = sip_msg_hdr_count(msg, SIP_HDR_CONTACT) == 1 ||
                   (!pl_casecmp(&address.uri.host, &ours.host) && address.uri.port == ours.port);
    return matches && msg_param_decode(&address.params, "expires", &binding->expires) == 0;
}

static void accept_registration(struct sip_peer *peer, const struct sip_msg *response)
{
    struct binding binding = { peer->endpoint->contact, response->expires };

    sip_msg_hdr_apply(response, true, SIP_HDR_CONTACT, is_our_binding, &binding);
    uint32_t granted_s = pl_isset(&binding.expires) ? pl_u32(&binding.expires) : peer->expiry_s;
    if (granted_s == 0) {
        go_down(peer, "the registrar granted no time", 1);
        return;
    }
    peer->renew_at_ms = clock_steady_ms() + (int64_t)MIN(granted_s, peer->expiry_s) * 1000 * 2 / 3;
    peer->flow = response->dst;
    stay_up(peer);
}

static bool can_try_again(struct sip_peer *peer, const struct sip_msg *response)
{
    const struct sip_hdr *least = sip_msg_hdr(response, SIP_HDR_MIN_EXPIRES);

    if (++peer->challenges > CHALLENGES_MAX)
        return false;
    if (response->scode == 401 || response->scode == 407)
        return sip_auth_authenticate(peer->auth, response) == 0;
    if (response->scode != 423 || !least || pl_u32(&least->val) <= peer->expiry_s)
        return false;
    peer->expiry_s = MIN(pl_u32(&least->val), EXPIRY_MAX_S);
    sip_auth_reset(peer->auth);
    return true;
}

static void on_registered(int err, const struct sip_msg *response, void *arg)
{
    struct sip_peer *peer = arg;

    if (!concluded(peer, err, response))
        return;
    if (response->scode >= 300 && can_try_again(peer, response))
        send_register(peer);
    else if (peer->leaving)
        abandon(peer);
    else if (response->scode >= 300)
        sip_peer_refused(peer, response);
    else
        accept_registration(peer, response);
}

static void send_register(struct sip_peer *peer)
{
    char headers[SIP_DETAIL_SIZE];

    TEXT_FORMAT(headers, "Expires: %u\r\n" SIP_CAPABILITIES, peer->leaving ? 0 : peer->expiry_s);
    send_request(peer, "REGISTER", peer->call_id, headers, peer->auth, on_registered);
}

static void start_registering(struct sip_peer *peer)
{
    peer->challenges = 0;
    sip_auth_reset(peer->auth);
    send_register(peer);
}

/* Any answer shows that the peer lives, unless it says that it is out of service. */
static void on_probed(int err, const struct sip_msg *response, void *arg)
{
    struct sip_peer *peer = arg;

    if (!concluded(peer, err, response))
        return;
    if (response->scode == 503)
        sip_peer_refused(peer, response);
    else if (peer->profile->registers && !sa_cmp(&response->dst, &peer->flow, SA_ALL))
        start_registering(peer);
    else
        stay_up(peer);
}

static void contact_server(struct sip_peer *peer)
{
    char call_id[TOKEN_SIZE];
    struct fault fault;

    rand_str(call_id, sizeof call_id);
    if (sip_endpoint_bind(peer->endpoint, &peer->server, &fault))
        go_down(peer, fault.detail, 1);
    else if (peer->profile->registers && clock_steady_ms() >= peer->renew_at_ms)
        start_registering(peer);
    else if (peer->profile->settings->probe_interval.ms)
        send_request(peer, "OPTIONS", call_id, "Accept: application/sdp\r\n", NULL, on_probed);
    else
        stay_up(peer);
}

/* Keeps a server that works; after a failure, takes the next. */
static void choose_server(struct sip_peer *peer)
{
    const struct sip_addresses *addresses = &peer->addresses;
    size_t chosen = 0;

    for (size_t i = 0; i < addresses->count; i++)
        if (sa_cmp(&addresses->items[i], &peer->server, SA_ALL))
            chosen = peer->up ? i : (i + 1) % addresses->count;
    if (!sa_cmp(&addresses->items[chosen], &peer->server, SA_ALL))
        peer->renew_at_ms = 0;
    peer->server = addresses->items[chosen];
    re_snprintf(peer->route, sizeof peer->route, "sip:%J%s", &peer->server,
                sip_transp_param(peer->profile->transport));
}

static void on_looked_up(int flags, void *arg)
{
    struct sip_peer *peer = arg;
    struct sip_addresses found;
    char detail[SIP_DETAIL_SIZE];
    (void)flags;

    sip_lookup_finish(peer->lookup, &found);
    abandon(peer);
    peer->looked_up_ms = clock_steady_ms();
    if (found.count) /* otherwise the old ones serve through an outage of DNS */
        peer->addresses = found;
    if (peer->addresses.count == 0) {
        TEXT_FORMAT(detail, "no address found for %s", peer->profile->host);
        go_down(peer, detail, 1);
        return;
    }
    choose_server(peer);
    contact_server(peer);
}

static void check(void *arg)
{
    struct sip_peer *peer = arg;

    if (peer->up && clock_steady_ms() - peer->looked_up_ms < LOOKUP_LIFE_MS) {
        contact_server(peer);
        return;
    }
    peer->lookup = sip_lookup_start(peer->profile);
    int err = peer->lookup < 0 ? errno : fd_listen(peer->lookup, FD_READ, on_looked_up, peer);
    if (err)
        go_down(peer, strerror(err), 1);
}

struct sip_peer *sip_peer_new(struct sip_endpoint *endpoint)
{
    struct sip_peer *peer = MEMORY_NEW(struct sip_peer);

    peer->endpoint = endpoint;
    peer->profile = endpoint->profile;
    peer->lookup = -1;
    peer->expiry_s = (uint32_t)(peer->profile->settings->expiry.ms / 1000);
    rand_str(peer->call_id, sizeof peer->call_id);
    rand_str(peer->tag, sizeof peer->tag);
    sip_auth_alloc(&peer->auth, sip_profile_credentials, (void *)peer->profile, false);
    memory_checked(peer->auth);
    tmr_start(&peer->timer, 0, check, peer);
    return peer;
}

void sip_peer_free(struct sip_peer *peer)
{
    abandon(peer);
    mem_deref(peer->auth);
    free(peer);
}

const char *sip_peer_route(const struct sip_peer *peer)
{
    return peer->up ? peer->route : NULL;
}

bool sip_peer_owns(const struct sip_peer *peer, const struct sa *host)
{
    for (size_t i = 0; i < peer->addresses.count; i++)
        if (sa_cmp(&peer->addresses.items[i], host, SA_ADDR))
            return true;
    return sip_profile_allows(peer->profile, host);
}

void sip_peer_leave(struct sip_peer *peer)
{
    abandon(peer);
    peer->leaving = true;
    if (peer->renew_at_ms)
        start_registering(peer);
}

bool sip_peer_busy(const struct sip_peer *peer)
{
    return peer->request != NULL;
}
