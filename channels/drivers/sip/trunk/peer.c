#include "channels/drivers/sip/trunk/peer.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "channels/drivers/sip/dialog.h"
#include "channels/drivers/sip/listener.h"
#include "channels/drivers/sip/trunk/lookup.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum {
    LOOKUP_LIFE_MS = 5 * 60 * 1000,
    REFUSAL_RETRIES = 12, /* times `retry`: providers lock an account that keeps failing */
    EXPIRY_MAX_S = 7 * 24 * 3600,
    LENGTHENINGS_MAX = 3,
    DETAIL_SIZE = 160,
};

struct sip_peer {
    const struct sip_profile *profile;
    const struct sip_peer_handler *handler;
    void *arg;
    struct sip_member member;
    struct sip_way way;
    struct tmr timer; /* the next check, or the deadline of the request under way */
    bool up, leaving;
    char detail[DETAIL_SIZE];

    int lookup; /* its socket, or -1 */
    int64_t looked_up_ms;
    struct sip_addresses addresses;
    struct sa server; /* the one in use, or the last one tried */
    char hop[SIP_HOST_SIZE];

    struct dialog registration, probe;
    struct dialog_request request; /* in either */
    uint16_t probe_code;           /* the last answer to OPTIONS */
    uint32_t expiry_s;
    unsigned lengthenings; /* of it, since the last registration */
    int64_t renew_at_ms;   /* 0: not registered */
    struct sa flow;        /* our end of the connection that we registered over */
};

static void check(void *arg);
static void send_register(struct sip_peer *peer);

static void report(struct sip_peer *peer, const char *detail)
{
    const char *name = peer->profile->settings->name;
    bool up = !*detail, changed = up != peer->up || !text_equal(detail, peer->detail);

    peer->up = up;
    TEXT_COPY(peer->detail, detail);
    if (changed && up)
        log_info("trunk up", LOG_TEXT("trunk", name), LOG_TEXT("server", peer->hop));
    else if (changed)
        log_warning("trunk down", LOG_TEXT("trunk", name), LOG_TEXT("reason", detail));
    peer->handler->checked(peer->arg, detail);
}

static void abandon(struct sip_peer *peer)
{
    tmr_cancel(&peer->timer);
    dialog_request_clear(&peer->request);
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
    tmr_start(&peer->timer, (uint64_t)(peer->profile->settings->retry.ms * retries), check, peer);
    report(peer, detail);
}

static void stay_up(struct sip_peer *peer)
{
    int64_t wait_ms = peer->profile->settings->probe_interval.ms;
    int64_t renew_in_ms = peer->renew_at_ms - clock_steady_ms();

    if (wait_ms == 0)
        wait_ms = LOOKUP_LIFE_MS;
    if (peer->profile->registers && renew_in_ms < wait_ms)
        wait_ms = renew_in_ms > 0 ? renew_in_ms : 0;
    tmr_start(&peer->timer, (uint64_t)wait_ms, check, peer);
    report(peer, "");
}

void sip_peer_lost(struct sip_peer *peer, int err)
{
    struct sip_secure *secure = peer->way.secure;
    const char *complaint = secure ? sip_secure_take_complaint(secure, peer->way.tls_name) : NULL;
    char detail[DETAIL_SIZE];

    if (complaint)
        TEXT_FORMAT(detail, "the certificate of %s is refused: %s", peer->way.tls_name, complaint);
    else
        TEXT_FORMAT(detail, "no answer from %s: %s", peer->profile->settings->server,
                    strerror(err));
    go_down(peer, detail, 1);
}

void sip_peer_refused(struct sip_peer *peer, const struct sip_msg *response)
{
    char detail[DETAIL_SIZE];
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

static void send_request(struct sip_peer *peer, struct dialog *dialog, const char *method,
                         const char *headers, sip_resp_h *on_response)
{
    tmr_start(&peer->timer, (uint64_t)peer->profile->settings->timeout.ms, on_deadline, peer);
    int err = dialog_send(dialog, &peer->request, method, headers, NULL, on_response, peer);
    if (err)
        sip_peer_lost(peer, err);
}

static void open_dialog(struct sip_peer *peer, struct dialog *dialog)
{
    char uri[SIP_URI_SIZE], account[SIP_URI_SIZE];
    bool registers = dialog == &peer->registration;

    TEXT_FORMAT(uri, "sip:%s", peer->profile->domain);
    sip_uri_format(account, peer->profile->contact_user, peer->profile->domain);
    dialog_close(dialog);
    dialog_open(
        dialog, &peer->way,
        &(struct dialog_start){ uri, registers ? account : uri, account, peer->hop, false });
    if (!registers) /* a challenge shows just as well that the peer lives */
        dialog->way.password = NULL;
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
    struct binding binding = { peer->way.contact, response->expires };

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

static bool lengthen_expiry(struct sip_peer *peer, const struct sip_msg *response)
{
    const struct sip_hdr *least = sip_msg_hdr(response, SIP_HDR_MIN_EXPIRES);

    if (response->scode != 423 || !least || pl_u32(&least->val) <= peer->expiry_s ||
        pl_u32(&least->val) > EXPIRY_MAX_S || ++peer->lengthenings > LENGTHENINGS_MAX)
        return false;
    peer->expiry_s = pl_u32(&least->val);
    return true;
}

static void on_registered(int err, const struct sip_msg *response, void *arg)
{
    struct sip_peer *peer = arg;

    if (!concluded(peer, err, response))
        return;
    if (peer->leaving)
        abandon(peer);
    else if (lengthen_expiry(peer, response))
        send_register(peer);
    else if (response->scode >= 300)
        sip_peer_refused(peer, response);
    else
        accept_registration(peer, response);
}

static void send_register(struct sip_peer *peer)
{
    char headers[DETAIL_SIZE];

    TEXT_FORMAT(headers, "Expires: %u\r\n" SIP_CAPABILITIES, peer->leaving ? 0 : peer->expiry_s);
    sip_login_clear(&peer->registration.login);
    send_request(peer, &peer->registration, "REGISTER", headers, on_registered);
}

static void start_registering(struct sip_peer *peer)
{
    const struct dialog *known = &peer->registration;

    /* A registrar tells a renewal by its Call-ID (RFC 3261 10.2.4). */
    if (!known->call_id || !text_equal(known->first.hop, peer->hop))
        open_dialog(peer, &peer->registration);
    peer->registration.way = peer->way;
    peer->lengthenings = 0;
    send_register(peer);
}

/* 504 is an IMS network's word for it (3GPP TS 24.229 5.1.2A.1.6). */
static bool may_be_forgotten(const struct sip_peer *peer, uint16_t code)
{
    return peer->profile->registers && (code == 401 || code == 403 || code == 407 || code == 504);
}

static void on_renewal_due(void *peer)
{
    start_registering(peer);
}

bool sip_peer_doubt(struct sip_peer *peer, const struct sip_msg *response)
{
    bool registering = peer->request.pending && peer->request.dialog == &peer->registration;

    if (!peer->up || !may_be_forgotten(peer, response->scode))
        return false;
    log_info("registering again", LOG_TEXT("trunk", peer->profile->settings->name),
             LOG_INT("refused_with", response->scode));
    if (!registering) {
        abandon(peer);
        tmr_start(&peer->timer, 0, on_renewal_due, peer);
    }
    return true;
}

/* Any answer shows that the peer lives, unless it says that it is out of service. */
static void on_probed(int err, const struct sip_msg *response, void *arg)
{
    struct sip_peer *peer = arg;

    if (!concluded(peer, err, response))
        return;
    /* Some peers refuse every OPTIONS, so only a change in the answer tells anything. */
    bool doubtful = response->scode != peer->probe_code && may_be_forgotten(peer, response->scode);
    peer->probe_code = response->scode;
    if (response->scode == 503)
        sip_peer_refused(peer, response);
    else if (doubtful || (peer->profile->registers && !sa_cmp(&response->dst, &peer->flow, SA_ALL)))
        start_registering(peer);
    else
        stay_up(peer);
}

/* Listens where the settings say, or on the address that leads to the server. */
static enum smc_err listen_for_server(struct sip_peer *peer, struct fault *fault)
{
    const struct sip_profile *profile = peer->profile;
    const struct config_trunk *settings = profile->settings;
    struct sa local = profile->listen;

    int err = sa_isset(&local, SA_ADDR) ? 0 : sip_address_toward(&peer->server, &local);
    if (err)
        return fault_set(fault, SMC_ERR_UNAVAILABLE, NULL, "no route to %s: %s", profile->host,
                         strerror(err));
    sa_set_port(&local, sip_transp_port(profile->transport, sa_port(&profile->listen)));
    if (!sa_cmp(&local, &peer->way.local, SA_ALL))
        peer->renew_at_ms = 0;
    peer->way = (struct sip_way){ 0 };
    if (sip_listener_join(&peer->member, profile->transport, &local, &profile->tls, fault))
        return fault->code;
    peer->way = sip_listener_way(peer->member.listener, &profile->advertise, profile->contact_user);
    peer->way.user = *settings->auth_user ? settings->auth_user : settings->user;
    peer->way.password = settings->password;
    TEXT_COPY(peer->way.tls_name, *settings->tls_name ? settings->tls_name : profile->host);
    return SMC_OK;
}

static void contact_server(struct sip_peer *peer)
{
    struct fault fault;

    if (listen_for_server(peer, &fault)) {
        go_down(peer, fault.detail, 1);
    } else if (peer->profile->registers && clock_steady_ms() >= peer->renew_at_ms) {
        start_registering(peer);
    } else if (peer->profile->settings->probe_interval.ms) {
        open_dialog(peer, &peer->probe);
        send_request(peer, &peer->probe, "OPTIONS", "Accept: application/sdp\r\n", on_probed);
    } else {
        stay_up(peer);
    }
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
    sip_hop_format(peer->hop, &peer->server, peer->profile->transport);
}

static void on_looked_up(int flags, void *arg)
{
    struct sip_peer *peer = arg;
    struct sip_addresses found;
    char detail[DETAIL_SIZE];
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

static enum sip_claim claim(struct sip_member *member, const struct sip_msg *request)
{
    const struct sip_peer *peer = CONTAINER_OF(member, struct sip_peer, member);
    const char *account = peer->profile->settings->user;
    bool from_host = sip_profile_allows(peer->profile, &request->src), from_port = false;

    for (size_t i = 0; i < peer->addresses.count; i++) {
        from_host |= sa_cmp(&peer->addresses.items[i], &request->src, SA_ADDR);
        from_port |= sa_cmp(&peer->addresses.items[i], &request->src, SA_ALL);
    }
    if (!from_host)
        return CLAIM_NONE;
    if (peer->leaving) /* it only refuses, so any other member comes first */
        return CLAIM_ANY_HOST;
    if (*account && pl_strcmp(&request->uri.user, account) == 0)
        return CLAIM_ACCOUNT;
    if (*account && pl_strcmp(&request->to.uri.user, account) == 0)
        return CLAIM_TO;
    return from_port ? CLAIM_PORT : CLAIM_HOST;
}

static bool take(struct sip_member *member, const struct sip_msg *request)
{
    struct sip_peer *peer = CONTAINER_OF(member, struct sip_peer, member);
    bool wanted = !peer->leaving && pl_strcmp(&request->met, "INVITE") == 0;

    if (wanted)
        peer->handler->invited(peer->arg, request);
    return wanted;
}

static void on_refused(struct sip_member *member, const struct sip_msg *invite,
                       enum call_refusal why)
{
    const struct sip_peer *peer = CONTAINER_OF(member, struct sip_peer, member);
    peer->handler->refused(peer->arg, invite, why);
}

struct sip_peer *sip_peer_new(const struct sip_profile *profile,
                              const struct sip_peer_handler *handler, void *arg)
{
    struct sip_peer *peer = MEMORY_NEW(struct sip_peer);

    peer->profile = profile;
    peer->handler = handler;
    peer->arg = arg;
    peer->member = (struct sip_member){ .claim = claim, .take = take, .refused = on_refused };
    peer->lookup = -1;
    peer->expiry_s = (uint32_t)(profile->settings->expiry.ms / 1000);
    tmr_start(&peer->timer, 0, check, peer);
    return peer;
}

void sip_peer_free(struct sip_peer *peer)
{
    if (!peer)
        return;
    abandon(peer);
    dialog_close(&peer->registration);
    dialog_close(&peer->probe);
    sip_listener_leave(&peer->member);
    free(peer);
}

const char *sip_peer_hop(const struct sip_peer *peer)
{
    return peer->up ? peer->hop : NULL;
}

const struct sip_way *sip_peer_way(const struct sip_peer *peer)
{
    return &peer->way;
}

void sip_peer_leave(struct sip_peer *peer)
{
    if (peer->leaving)
        return;
    abandon(peer);
    peer->leaving = true;
    peer->up = false;
    if (peer->renew_at_ms)
        start_registering(peer);
}

bool sip_peer_busy(const struct sip_peer *peer)
{
    return peer->request.pending || sip_listener_busy(peer->member.listener);
}
