#include "channels/drivers/sip/secure.h"

#include <openssl/ssl.h>
#include <openssl/x509v3.h>

static struct sip_secure *secure_of(const SSL *connection)
{
    return SSL_CTX_get_app_data(SSL_get_SSL_CTX(connection));
}

static int on_verified(int good, X509_STORE_CTX *store)
{
    SSL *connection = X509_STORE_CTX_get_ex_data(store, SSL_get_ex_data_X509_STORE_CTX_idx());

    if (!good && !SSL_is_server(connection))
        secure_of(connection)->complaint =
            X509_verify_cert_error_string(X509_STORE_CTX_get_error(store));
    return good;
}

/* The one hook between libre making a connection and its first handshake message. */
static void send_server_name(const SSL *connection, int where, int value)
{
    (void)value;
    if (where & SSL_CB_HANDSHAKE_START && !SSL_is_server(connection))
        SSL_set_tlsext_host_name((SSL *)connection, secure_of(connection)->name);
}

static bool require_name(SSL_CTX *context, const char *name)
{
    X509_VERIFY_PARAM *rules = SSL_CTX_get0_param(context);

    if (X509_VERIFY_PARAM_set1_ip_asc(rules, name))
        return true;
    SSL_CTX_set_info_callback(context, send_server_name);
    X509_VERIFY_PARAM_set_hostflags(rules, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    return X509_VERIFY_PARAM_set1_host(rules, name, 0);
}

enum smc_err sip_secure_open(const struct sip_profile *profile, struct sip_secure *secure,
                             struct fault *fault)
{
    const struct config_trunk *settings = profile->settings;
    const char *own = settings->tls_certificate;

    secure->name = *settings->tls_name ? settings->tls_name : profile->host;
    if (tls_alloc(&secure->tls, TLS_METHOD_SSLV23, *own ? own : NULL, NULL))
        return fault_set(fault, SMC_ERR_INVALID, "tls_certificate",
                         "[trunk %s] tls_certificate: no certificate and key in %s", settings->name,
                         own);

    SSL_CTX *context = tls_openssl_context(secure->tls);
    SSL_CTX_set_app_data(context, secure);
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, on_verified);
    /* Without it a client that resumes its session is refused. */
    SSL_CTX_set_session_id_context(context, (const unsigned char *)"sip", 3);
    if (*settings->tls_ca ? tls_add_ca(secure->tls, settings->tls_ca) != 0
                          : !SSL_CTX_set_default_verify_paths(context))
        return fault_set(fault, SMC_ERR_INVALID, "tls_ca",
                         "[trunk %s] tls_ca: no certificate in %s", settings->name,
                         settings->tls_ca);
    if (!require_name(context, secure->name))
        return fault_set(fault, SMC_ERR_INVALID, "tls_name", "[trunk %s] tls_name is not a name",
                         settings->name);
    return SMC_OK;
}
