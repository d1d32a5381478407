#include "channels/drivers/sip/listener.h"

#include <stdlib.h>
#include <string.h>

#include "channels/drivers/sip/session.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"

enum {
    BUCKETS = 256,
    NAME_SERVERS_MAX = 8,
    UNUSED_POLL_MS = 100,
    STRANGER_LOG_EVERY_MS = 10 * 1000,
};

struct sip_listener {
    struct le le;
    enum sip_transp transport;
    struct sa local;
    struct sip *sip;
    struct sip_secure *secure;
    struct list members;
    struct sip_sessions sessions;
    struct tmr unused_timer;
    int64_t log_stranger_at_ms;
};

static struct list listeners;

static bool is_method(const struct sip_msg *request, const char *method)
{
    return pl_strcmp(&request->met, method) == 0;
}

static void refuse_stranger(struct sip_listener *listener, const struct sip_msg *request)
{
    char host[SIP_HOST_SIZE], local[SIP_HOST_SIZE];

    /* Statelessly, so that a scan costs no memory. */
    sip_reply(listener->sip, request, 403, "Forbidden");
    if (clock_steady_ms() < listener->log_stranger_at_ms)
        return;
    listener->log_stranger_at_ms = clock_steady_ms() + STRANGER_LOG_EVERY_MS;
    re_snprintf(host, sizeof host, "%j", &request->src);
    re_snprintf(local, sizeof local, "%J", &listener->local);
    log_warning("SIP request refused: not from server or allow", LOG_TEXT("listen", local),
                LOG_TEXT("from", host));
}

static struct sip_member *find_claimant(const struct sip_listener *listener,
                                        const struct sip_msg *request)
{
    struct sip_member *best = NULL;
    enum sip_claim strongest = CLAIM_NONE;

    for (struct le *le = listener->members.head; le; le = le->next) {
        struct sip_member *member = le->data;
        enum sip_claim claim = member->claim(member, request);
        if (claim > strongest) {
            strongest = claim;
            best = member;
        }
    }
    return best;
}

static bool is_unknown_extension(const struct sip_hdr *header, const struct sip_msg *msg, void *arg)
{
    (void)msg, (void)arg;
    return pl_strcasecmp(&header->val, "timer") && pl_strcasecmp(&header->val, "100rel");
}

static bool refuse_extension(struct sip *sip, const struct sip_msg *request)
{
    const struct sip_hdr *required =
        sip_msg_hdr_apply(request, true, SIP_HDR_REQUIRE, is_unknown_extension, NULL);

    if (!required || is_method(request, "ACK") || is_method(request, "CANCEL"))
        return false;
    sip_replyf(sip, request, 420, "Bad Extension", "Unsupported: %r\r\n" SIP_NO_BODY,
               &required->val);
    return true;
}

static void reply_for_member(struct sip *sip, const struct sip_msg *request)
{
    if (is_method(request, "OPTIONS"))
        sip_replyf(sip, request, 200, "OK",
                   SIP_CAPABILITIES "Accept: application/sdp, multipart/mixed\r\n" SIP_NO_BODY);
    else if (is_method(request, "INVITE"))
        sip_reply(sip, request, 503, "Service Unavailable");
    else
        sip_replyf(sip, request, 405, "Method Not Allowed", SIP_CAPABILITIES SIP_NO_BODY);
}

static void take_outside_a_call(struct sip_listener *listener, const struct sip_msg *request)
{
    struct sip_member *member = find_claimant(listener, request);
    struct sip *sip = listener->sip;
    bool tagged = pl_isset(&request->to.tag);
    bool stands_alone = is_method(request, "OPTIONS") || is_method(request, "REGISTER");
    enum call_refusal why;

    if (!member && !(tagged && is_method(request, "BYE"))) {
        refuse_stranger(listener, request);
        member = listener->members.head->data;
        why = REFUSAL_STRANGER;
    } else if ((tagged && !stands_alone) || is_method(request, "CANCEL") ||
               is_method(request, "BYE")) {
        sip_reply(sip, request, 481, "Call Does Not Exist");
        return;
    } else if (refuse_extension(sip, request)) {
        why = REFUSAL_PROTOCOL;
    } else if (member->take(member, request)) {
        return;
    } else {
        reply_for_member(sip, request);
        why = REFUSAL_PORT_DOWN;
    }
    if (!tagged && is_method(request, "INVITE"))
        member->refused(member, request, why);
}

/* Within a call the dialog's random tags are the proof, and any hop may send. */
/* libre would answer at any host in maddr, and nobody may aim our answers at a third party. */
static void ignore_maddr(const struct sip_msg *request)
{
    struct pl unused;
    if (msg_param_decode(&request->via.params, "maddr", &unused) == 0)
        ((struct sip_via *)&request->via)->params = (struct pl)PL(";rport");
}

static bool on_request(const struct sip_msg *request, void *arg)
{
    struct sip_listener *listener = arg;
    struct sip_session *session = sip_sessions_find(&listener->sessions, request);

    ignore_maddr(request);
    if (session) {
        if (!refuse_extension(listener->sip, request) && !sip_session_take(session, request))
            reply_for_member(listener->sip, request);
    } else if (!is_method(request, "ACK") && !list_isempty(&listener->members)) {
        take_outside_a_call(listener, request);
    }
    return true;
}

/* One that no transaction knows. Left alone, libre would write about it to standard error. */
static bool on_response(const struct sip_msg *response, void *arg)
{
    struct sip_listener *listener = arg;
    struct sip_session *session = sip_sessions_find(&listener->sessions, response);

    if (session)
        sip_session_take(session, response);
    return true;
}

/* For the names that a peer may put in Contact and Record-Route. It may be NULL. */
static struct dnsc *open_resolver(const struct sa *local)
{
    struct sa servers[NAME_SERVERS_MAX];
    uint32_t count = NAME_SERVERS_MAX;
    char domain[SIP_HOST_SIZE];
    struct dnsc *resolver = NULL;

    /* Its socket is on every interface, which a trunk kept to loopback must not be. */
    if (sa_is_loopback(local))
        return NULL;
    int err = dns_srv_get(domain, sizeof domain, servers, &count);
    if (!err) /* it fails on a kernel without IPv6 */
        err = dnsc_alloc(&resolver, NULL, servers, count);
    if (err)
        log_warning("no resolver for SIP: a peer's Contact and Record-Route must be IP addresses",
                    LOG_TEXT("reason", strerror(err)));
    return resolver;
}

static void listener_free(struct sip_listener *listener)
{
    list_unlink(&listener->le);
    tmr_cancel(&listener->unused_timer);
    sip_sessions_drop(&listener->sessions);
    sip_close(listener->sip, true);
    mem_deref(listener->sip);
    sip_secure_free(listener->secure);
    free(listener);
}

static enum smc_err start(struct sip_listener *listener, struct fault *fault)
{
    struct dnsc *resolver = open_resolver(&listener->local);
    char text[SIP_HOST_SIZE];

    sip_alloc(&listener->sip, resolver, BUCKETS, BUCKETS, BUCKETS, SIP_SOFTWARE, NULL, NULL);
    mem_deref(resolver);
    bool failed = sip_listen(NULL, listener->sip, true, on_request, listener) ||
                  sip_listen(NULL, listener->sip, false, on_response, listener);
    memory_checked(failed ? NULL : listener->sip);

    int err = sip_transp_add(listener->sip, listener->transport, &listener->local,
                             listener->secure ? sip_secure_context(listener->secure) : NULL);
    if (!err)
        return SMC_OK;
    re_snprintf(text, sizeof text, "%J", &listener->local);
    return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot listen on %s: %s", text, strerror(err));
}

static struct sip_listener *find(enum sip_transp transport, const struct sa *local,
                                 const struct sip_tls_files *files)
{
    for (struct le *le = listeners.head; le; le = le->next) {
        struct sip_listener *listener = le->data;
        if (listener->transport == transport && sa_cmp(&listener->local, local, SA_ALL) &&
            (!listener->secure || sip_secure_uses(listener->secure, files)))
            return listener;
    }
    return NULL;
}

enum smc_err sip_listener_join(struct sip_member *member, enum sip_transp transport,
                               const struct sa *local, const struct sip_tls_files *files,
                               struct fault *fault)
{
    struct sip_listener *listener = find(transport, local, files);

    if (listener && listener == member->listener)
        return SMC_OK;
    sip_listener_leave(member);
    if (!listener) {
        listener = MEMORY_NEW(struct sip_listener);
        listener->transport = transport;
        listener->local = *local;
        enum smc_err err =
            transport == SIP_TRANSP_TLS ? sip_secure_new(files, &listener->secure, fault) : SMC_OK;
        if (!err)
            err = start(listener, fault);
        if (err) {
            listener_free(listener);
            return err;
        }
        list_append(&listeners, &listener->le, listener);
    }
    tmr_cancel(&listener->unused_timer);
    list_append(&listener->members, &member->le, member);
    member->listener = listener;
    return SMC_OK;
}

/* From a timer, since libre's stack cannot be freed inside one of its own callbacks. */
static void close_once_unused(void *arg)
{
    struct sip_listener *listener = arg;

    if (list_isempty(&listener->sessions.all))
        listener_free(listener);
    else
        tmr_start(&listener->unused_timer, UNUSED_POLL_MS, close_once_unused, listener);
}

void sip_listener_leave(struct sip_member *member)
{
    struct sip_listener *listener = member->listener;

    list_unlink(&member->le);
    member->listener = NULL;
    if (listener && list_isempty(&listener->members))
        tmr_start(&listener->unused_timer, 0, close_once_unused, listener);
}

bool sip_listener_busy(const struct sip_listener *listener)
{
    return listener && sip_sessions_clearing(&listener->sessions);
}

void sip_listeners_close(void)
{
    for (struct le *le = listeners.head, *next; le; le = next) {
        next = le->next;
        listener_free(le->data);
    }
}

struct sip_way sip_listener_way(struct sip_listener *listener, const struct sa *advertise,
                                const char *user)
{
    struct sip_way way = {
        .sip = listener->sip,
        .secure = listener->secure,
        .sessions = &listener->sessions,
        .local = listener->local,
        .visible = sa_isset(advertise, SA_ADDR) ? *advertise : listener->local,
    };
    char host[SIP_HOST_SIZE];

    sa_set_port(&way.visible, sa_port(sa_port(advertise) ? advertise : &listener->local));
    re_snprintf(host, sizeof host, "%J%s", &way.visible, sip_transp_param(listener->transport));
    sip_uri_format(way.contact, user, host);
    return way;
}
