#include "northbound/smpp/transport.h"

#include <errno.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <event2/dns.h>
#include <event2/listener.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <stdlib.h>
#include <unistd.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/process/process.h"
#include "gateway/process/socket.h"
#include "northbound/smpp/session.h"

enum { PLAIN, SECURE, LISTENER_COUNT };
/* Deferred, so that no callback runs inside a call of ours. */
enum { STREAM_OPTIONS = BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS };

struct transport {
    struct hub *hub;
    struct evconnlistener *listeners[LISTENER_COUNT];
    bool paused;
    SSL_CTX *server_tls, *client_tls;
    struct evdns_base *dns;
};

static struct bufferevent *new_stream(struct transport *transport, int fd, SSL *tls)
{
    struct event_base *base = transport->hub->north->base;
    if (!tls)
        return memory_checked(bufferevent_socket_new(base, fd, STREAM_OPTIONS));
    return memory_checked(bufferevent_openssl_socket_new(
        base, fd, tls, fd < 0 ? BUFFEREVENT_SSL_CONNECTING : BUFFEREVENT_SSL_ACCEPTING,
        STREAM_OPTIONS));
}

void transport_tune(struct bufferevent *stream)
{
    setsockopt(bufferevent_getfd(stream), IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
}

static bool make_room(struct hub *hub)
{
    if (hub->open_count < process_config()->smpp.max_connections)
        return true;
    for (struct session *each = TAILQ_FIRST(&hub->sessions); each; each = TAILQ_NEXT(each, link))
        if (each->state == SESSION_OPEN) {
            session_close(each, "smpp.max_connections is reached");
            return true;
        }
    log_warning("an SMPP connection is refused: smpp.max_connections is reached");
    return false;
}

static void on_connection(struct evconnlistener *listener, evutil_socket_t fd,
                          struct sockaddr *from, int from_len, void *arg)
{
    struct transport *transport = arg;
    if (!make_room(transport->hub)) {
        close(fd);
        return;
    }
    bool secure = listener == transport->listeners[SECURE];
    SSL *tls = secure ? memory_checked(SSL_new(transport->server_tls)) : NULL;
    struct session *session = session_new(transport->hub, new_stream(transport, fd, tls));
    char port[8] = "";
    getnameinfo(from, (socklen_t)from_len, session->ip, sizeof session->ip, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    TEXT_FORMAT(session->address, strchr(session->ip, ':') ? "[%s]:%s" : "%s:%s", session->ip,
                port);
    transport_tune(session->stream);
}

/* Out of descriptors, most likely, and the socket would stay readable. */
static void on_accept_failure(struct evconnlistener *listener, void *arg)
{
    struct transport *transport = arg;
    log_warning("cannot accept an SMPP connection", LOG_TEXT("cause", strerror(errno)));
    evconnlistener_disable(listener);
    transport->paused = true;
}

void transport_tick(struct transport *transport)
{
    for (size_t i = 0; transport->paused && i < LISTENER_COUNT; i++)
        if (transport->listeners[i])
            evconnlistener_enable(transport->listeners[i]);
    transport->paused = false;
}

static enum smc_err listen_on(struct transport *transport, size_t which,
                              const struct config_address *address, struct fault *fault)
{
    if (!*address->host)
        return SMC_OK;
    int fd;
    enum smc_err err = socket_listen(address, &fd, fault);
    if (err)
        return err;
    transport->listeners[which] =
        memory_checked(evconnlistener_new(transport->hub->north->base, on_connection, transport,
                                          LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC, 0, fd));
    evconnlistener_set_error_cb(transport->listeners[which], on_accept_failure);
    log_info("listening", LOG_TEXT("protocol", which == SECURE ? "smpp+tls" : "smpp"),
             LOG_TEXT("host", address->host), LOG_INT("port", address->port));
    return SMC_OK;
}

static SSL_CTX *new_context(const SSL_METHOD *method)
{
    SSL_CTX *context = memory_checked(SSL_CTX_new(method));
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    return context;
}

static enum smc_err load_tls(struct transport *transport, const struct config_smpp *settings,
                             struct fault *fault)
{
    if (*settings->tls_ca) {
        transport->client_tls = new_context(TLS_client_method());
        if (SSL_CTX_load_verify_file(transport->client_tls, settings->tls_ca) != 1)
            return fault_set(fault, SMC_ERR_INVALID, "smpp.tls_ca",
                             "smpp.tls_ca: cannot read a certificate from %s", settings->tls_ca);
    }
    if (!*settings->tls_listen.host)
        return SMC_OK;
    SSL_CTX *context = transport->server_tls = new_context(TLS_server_method());
    if (SSL_CTX_use_certificate_chain_file(context, settings->tls_certificate) != 1)
        return fault_set(fault, SMC_ERR_INVALID, "smpp.tls_certificate",
                         "smpp.tls_certificate: cannot read a certificate from \"%s\"",
                         settings->tls_certificate);
    if (SSL_CTX_use_PrivateKey_file(context, settings->tls_key, SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(context) != 1) /* loading lets a key of another type pass */
        return fault_set(fault, SMC_ERR_INVALID, "smpp.tls_key",
                         "smpp.tls_key: cannot read the certificate's key from \"%s\"",
                         settings->tls_key);
    return SMC_OK;
}

enum smc_err transport_start(struct hub *hub, struct fault *fault)
{
    const struct config_smpp *settings = &process_config()->smpp;
    struct transport *transport = hub->transport = MEMORY_NEW(struct transport);
    transport->hub = hub;
    enum smc_err err = load_tls(transport, settings, fault);
    if (!err)
        err = listen_on(transport, PLAIN, &settings->listen, fault);
    return err ? err : listen_on(transport, SECURE, &settings->tls_listen, fault);
}

void transport_stop_listening(struct transport *transport)
{
    for (size_t i = 0; i < LISTENER_COUNT; i++) {
        if (transport->listeners[i])
            evconnlistener_free(transport->listeners[i]);
        transport->listeners[i] = NULL;
    }
}

void transport_free(struct transport *transport)
{
    transport_stop_listening(transport);
    if (transport->dns)
        evdns_base_free(transport->dns, 0);
    SSL_CTX_free(transport->server_tls);
    SSL_CTX_free(transport->client_tls);
    free(transport);
}

struct bufferevent *transport_open(struct transport *transport, const struct smpp_peer *link)
{
    if (!link->tls)
        return new_stream(transport, -1, NULL);
    if (!transport->client_tls) {
        transport->client_tls = new_context(TLS_client_method());
        SSL_CTX_set_default_verify_paths(transport->client_tls);
    }
    SSL *tls = memory_checked(SSL_new(transport->client_tls));
    SSL_set_verify(tls, SSL_VERIFY_PEER, NULL);
    if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls), link->host) != 1) {
        SSL_set1_host(tls, link->host);
        SSL_set_tlsext_host_name(tls, link->host);
    }
    return new_stream(transport, -1, tls);
}

bool transport_connect(struct transport *transport, struct bufferevent *stream,
                       const struct smpp_peer *link)
{
    /* In two steps: the one would fail where resolv.conf names no server, and without a resolver
     * of its own libevent blocks the loop for each look-up. */
    if (!transport->dns) {
        transport->dns = memory_checked(
            evdns_base_new(transport->hub->north->base, EVDNS_BASE_DISABLE_WHEN_INACTIVE));
        evdns_base_resolv_conf_parse(transport->dns, DNS_OPTIONS_ALL, "/etc/resolv.conf");
    }
    return bufferevent_socket_connect_hostname(stream, transport->dns, AF_UNSPEC, link->host,
                                               link->port) == 0;
}

/* libevent sends no close_notify, without which the peer's TLS reports a truncation. */
void transport_close(struct bufferevent *stream)
{
    SSL *tls = bufferevent_openssl_get_ssl(stream);
    if (tls && SSL_is_init_finished(tls)) {
        SSL_shutdown(tls);
        ERR_clear_error();
    }
    bufferevent_free(stream);
}

const char *transport_failure(struct bufferevent *stream)
{
    int system_error = errno, dns_error = bufferevent_socket_get_dns_error(stream);
    if (dns_error)
        return evutil_gai_strerror(dns_error);
    const SSL *tls = bufferevent_openssl_get_ssl(stream);
    if (tls && SSL_get_verify_result(tls) != X509_V_OK)
        return X509_verify_cert_error_string(SSL_get_verify_result(tls));
    const char *reason = ERR_reason_error_string(bufferevent_get_openssl_error(stream));
    return reason ? reason : system_error ? strerror(system_error) : "the connection failed";
}
