#include "northbound/smpp/stream.h"

#include <errno.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <stdlib.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/process/process.h"

/* Deferred, so that no callback runs inside a call of ours. */
enum { STREAM_OPTIONS = BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS };

struct streams {
    struct event_base *base;
    SSL_CTX *server_tls, *client_tls;
};

static struct bufferevent *new_stream(struct streams *streams, int fd, SSL *tls)
{
    struct event_base *base = streams->base;
    if (!tls)
        return memory_checked(bufferevent_socket_new(base, fd, STREAM_OPTIONS));
    return memory_checked(bufferevent_openssl_socket_new(
        base, fd, tls, fd < 0 ? BUFFEREVENT_SSL_CONNECTING : BUFFEREVENT_SSL_ACCEPTING,
        STREAM_OPTIONS));
}

void stream_tune(struct bufferevent *stream)
{
    setsockopt(bufferevent_getfd(stream), IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
}

struct bufferevent *stream_accept(struct streams *streams, int fd, bool tls)
{
    struct bufferevent *stream =
        new_stream(streams, fd, tls ? memory_checked(SSL_new(streams->server_tls)) : NULL);
    stream_tune(stream);
    return stream;
}

static SSL_CTX *new_context(const SSL_METHOD *method)
{
    SSL_CTX *context = memory_checked(SSL_CTX_new(method));
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    return context;
}

static enum smc_err load_tls(struct streams *streams, const struct config_smpp *settings,
                             bool listens, struct fault *fault)
{
    if (*settings->tls_ca) {
        streams->client_tls = new_context(TLS_client_method());
        if (SSL_CTX_load_verify_file(streams->client_tls, settings->tls_ca) != 1)
            return fault_set(fault, SMC_ERR_INVALID, "smpp.tls_ca",
                             "smpp.tls_ca: cannot read a certificate from %s", settings->tls_ca);
    }
    if (!listens)
        return SMC_OK;
    SSL_CTX *context = streams->server_tls = new_context(TLS_server_method());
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

static void free_contexts(struct streams *streams)
{
    SSL_CTX_free(streams->server_tls);
    SSL_CTX_free(streams->client_tls);
}

/* A connection holds on to the context that it was made from. */
static void renew_certificates(void *arg)
{
    struct streams *streams = arg, fresh = { .base = streams->base };
    struct fault fault;
    if (load_tls(&fresh, &process_config()->smpp, streams->server_tls != NULL, &fault)) {
        log_error("keeping the old SMPP certificates", LOG_TEXT("reason", fault.detail));
        free_contexts(&fresh);
        ERR_clear_error();
        return;
    }
    free_contexts(streams);
    *streams = fresh;
}

enum smc_err streams_new(struct event_base *base, struct streams **out, struct fault *fault)
{
    const struct config_smpp *settings = &process_config()->smpp;
    *out = MEMORY_NEW(struct streams);
    (*out)->base = base;
    process_on_reload(renew_certificates, *out);
    return load_tls(*out, settings, *settings->tls_listen.host != '\0', fault);
}

void streams_free(struct streams *streams)
{
    free_contexts(streams);
    free(streams);
}

struct bufferevent *stream_open(struct streams *streams, const struct smpp_peer *link)
{
    if (!link->tls)
        return new_stream(streams, -1, NULL);
    if (!streams->client_tls) {
        streams->client_tls = new_context(TLS_client_method());
        SSL_CTX_set_default_verify_paths(streams->client_tls);
    }
    SSL *tls = memory_checked(SSL_new(streams->client_tls));
    SSL_set_verify(tls, SSL_VERIFY_PEER, NULL);
    if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls), link->host) != 1) {
        SSL_set1_host(tls, link->host);
        SSL_set_tlsext_host_name(tls, link->host);
    }
    return new_stream(streams, -1, tls);
}

bool stream_connect(struct bufferevent *stream, const union host_address *address)
{
    size_t len = address->any.sa_family == AF_INET ? sizeof address->v4 : sizeof address->v6;
    errno = 0;
    return bufferevent_socket_connect(stream, &address->any, (int)len) == 0;
}

/* libevent sends no close_notify, without which the peer's TLS reports a truncation. */
void stream_close(struct bufferevent *stream)
{
    SSL *tls = bufferevent_openssl_get_ssl(stream);
    if (tls && SSL_is_init_finished(tls)) {
        SSL_shutdown(tls);
        ERR_clear_error();
    }
    bufferevent_free(stream);
}

const char *stream_failure(struct bufferevent *stream)
{
    int system_error = errno;
    const SSL *tls = bufferevent_openssl_get_ssl(stream);
    if (tls && SSL_get_verify_result(tls) != X509_V_OK)
        return X509_verify_cert_error_string(SSL_get_verify_result(tls));
    const char *reason = ERR_reason_error_string(bufferevent_get_openssl_error(stream));
    return reason ? reason : system_error ? strerror(system_error) : "the connection failed";
}
