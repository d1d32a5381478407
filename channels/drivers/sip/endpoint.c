#include "channels/drivers/sip/endpoint.h"

#include <string.h>
#include <unistd.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"

enum { BUCKETS = 256, NAME_SERVERS_MAX = 8, ADDRESS_TEXT_SIZE = 96 };

static int find_route(const struct sa *server, struct sa *local)
{
    int fd = socket(sa_af(server), SOCK_DGRAM | SOCK_CLOEXEC, 0);
    int err = 0;

    if (fd < 0)
        return errno;
    sa_init(local, sa_af(server));
    if (connect(fd, &server->u.sa, server->len) || getsockname(fd, &local->u.sa, &local->len))
        err = errno;
    close(fd);
    return err;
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

/* Otherwise libre writes about each to standard error. */
static bool ignore_response(const struct sip_msg *msg, void *arg)
{
    (void)msg;
    (void)arg;
    return true;
}

static void open_stack(struct sip_endpoint *endpoint, const struct sa *local)
{
    struct dnsc *resolver = open_resolver(local);

    sip_alloc(&endpoint->sip, resolver, BUCKETS, BUCKETS, BUCKETS, SIP_SOFTWARE, NULL, NULL);
    mem_deref(resolver);
    struct sip *sip = endpoint->sip;
    bool failed =
        sip_listen(NULL, sip, true, endpoint->screen, endpoint->arg) ||
        sipsess_listen(&endpoint->sessions, sip, BUCKETS, endpoint->invited, endpoint->arg) ||
        sip_listen(NULL, sip, true, endpoint->fallback, endpoint->arg) ||
        sip_listen(NULL, sip, false, ignore_response, NULL);
    memory_checked(failed ? NULL : sip);
}

static void settle_on(struct sip_endpoint *endpoint, const struct sa *local)
{
    const struct sip_profile *profile = endpoint->profile;
    const struct sa *advertise = &profile->advertise;
    char host[ADDRESS_TEXT_SIZE];

    endpoint->local = *local;
    endpoint->visible = sa_isset(advertise, SA_ADDR) ? *advertise : *local;
    sa_set_port(&endpoint->visible, sa_port(sa_port(advertise) ? advertise : local));
    re_snprintf(host, sizeof host, "%J%s", &endpoint->visible,
                sip_transp_param(profile->transport));
    sip_uri_format(endpoint->contact, profile->contact_user, host);
}

enum smc_err sip_endpoint_bind(struct sip_endpoint *endpoint, const struct sa *server,
                               struct fault *fault)
{
    const struct sip_profile *profile = endpoint->profile;
    struct sa local = profile->listen;
    char text[ADDRESS_TEXT_SIZE];

    int err = sa_isset(&local, SA_ADDR) ? 0 : find_route(server, &local);
    if (err)
        return fault_set(fault, SMC_ERR_UNAVAILABLE, NULL, "no route to %s: %s", profile->host,
                         strerror(err));
    sa_set_port(&local, sip_transp_port(profile->transport, sa_port(&profile->listen)));
    if (sa_cmp(&local, &endpoint->local, SA_ALL))
        return SMC_OK;

    if (!endpoint->sip)
        open_stack(endpoint, &local);
    sip_transp_flush(endpoint->sip);
    sa_init(&endpoint->local, AF_UNSPEC);
    err = sip_transp_add(endpoint->sip, profile->transport, &local, endpoint->secure.tls);
    if (err) {
        re_snprintf(text, sizeof text, "%J", &local);
        return fault_set(fault, SMC_ERR_SYSTEM, NULL, "cannot listen on %s: %s", text,
                         strerror(err));
    }
    settle_on(endpoint, &local);
    return SMC_OK;
}

bool sip_endpoint_busy(const struct sip_endpoint *endpoint)
{
    return mem_nrefs(endpoint->sessions) > 1; /* each session holds a reference */
}

void sip_endpoint_close(struct sip_endpoint *endpoint)
{
    sipsess_close_all(endpoint->sessions);
    sip_close(endpoint->sip, true);
    endpoint->sessions = mem_deref(endpoint->sessions);
    endpoint->sip = mem_deref(endpoint->sip);
}

void sip_endpoint_reply(struct sip_endpoint *endpoint, const struct sip_msg *request, uint16_t code,
                        const char *reason, const char *headers)
{
    sip_treplyf(NULL, NULL, endpoint->sip, request, false, code, reason, "%s" SIP_NO_BODY, headers);
}
