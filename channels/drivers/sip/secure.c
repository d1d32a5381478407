#include "channels/drivers/sip/secure.h"

#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

/* No certificate is for this name (RFC 6761 6.4). */
#define NOBODY "nobody.invalid"

struct sip_secure {
    struct tls *tls;
    struct sip_secure *renewed; /* the files as they were last read again, or NULL */
    unsigned reading;           /* the count of `readings` by then */
    struct sip_tls_files files;
    const char *complaint;            /* about the last certificate that was refused, or NULL */
    char refused_name[SIP_HOST_SIZE]; /* what it should have been for; "" for an IP address */
};

/* How often the settings' files have been tried, which every reload does. */
static atomic_uint readings;

static const char *name_expected_of(const SSL *connection)
{
    return X509_VERIFY_PARAM_get0_host(SSL_get0_param((SSL *)connection), 0);
}

static int on_verified(int good, X509_STORE_CTX *store)
{
    SSL *connection = X509_STORE_CTX_get_ex_data(store, SSL_get_ex_data_X509_STORE_CTX_idx());
    struct sip_secure *secure = SSL_CTX_get_app_data(SSL_get_SSL_CTX(connection));
    const char *name = name_expected_of(connection);

    if (!good) {
        secure->complaint = X509_verify_cert_error_string(X509_STORE_CTX_get_error(store));
        TEXT_COPY(secure->refused_name, name ? name : "");
    }
    return good;
}

/* libre keeps its context for as long as it listens, so newer files are given to each connection.
 */
static void use_newest_files(SSL *connection)
{
    struct sip_secure *secure = SSL_CTX_get_app_data(SSL_get_SSL_CTX(connection)), *fresh = NULL;
    unsigned reading = readings;

    if (secure->reading != reading && sip_secure_new(&secure->files, &fresh, NULL) == SMC_OK) {
        sip_secure_free(secure->renewed);
        secure->renewed = fresh;
    }
    secure->reading = reading;
    if (!secure->renewed)
        return;
    SSL_CTX *newest = tls_openssl_context(secure->renewed->tls);
    STACK_OF(X509) *chain = NULL;
    SSL_set1_verify_cert_store(connection, SSL_CTX_get_cert_store(newest));
    if (!SSL_CTX_get0_certificate(newest))
        return;
    SSL_CTX_get0_chain_certs(newest, &chain);
    SSL_certs_clear(connection);
    SSL_use_cert_and_key(connection, SSL_CTX_get0_certificate(newest),
                         SSL_CTX_get0_privatekey(newest), chain, 1);
}

/* The one hook between libre making a connection and its first handshake message. */
static void on_progress(const SSL *connection, int where, int value)
{
    (void)value;
    if (!(where & SSL_CB_HANDSHAKE_START))
        return;
    use_newest_files((SSL *)connection);
    if (SSL_is_server(connection))
        SSL_set_verify((SSL *)connection, SSL_VERIFY_NONE, NULL);
    else if (name_expected_of(connection))
        SSL_set_tlsext_host_name((SSL *)connection, name_expected_of(connection));
}

/* A new connection copies the context's rules, so later changes do not reach it. */
void sip_secure_expect(struct sip_secure *secure, const char *name)
{
    X509_VERIFY_PARAM *rules = SSL_CTX_get0_param(tls_openssl_context(secure->tls));

    X509_VERIFY_PARAM_set1_ip(rules, NULL, 0);
    X509_VERIFY_PARAM_set1_host(rules, NULL, 0);
    if (!*name)
        name = NOBODY;
    if (!X509_VERIFY_PARAM_set1_ip_asc(rules, name))
        memory_checked(X509_VERIFY_PARAM_set1_host(rules, name, 0) ? rules : NULL);
}

static enum smc_err set_up(struct sip_secure *secure, struct fault *fault)
{
    const char *own = secure->files.certificate, *trusted = secure->files.authorities;

    if (tls_alloc(&secure->tls, TLS_METHOD_SSLV23, *own ? own : NULL, NULL))
        return fault_set(fault, SMC_ERR_INVALID, "tls_certificate",
                         "tls_certificate: no certificate and key in %s", own);

    SSL_CTX *context = tls_openssl_context(secure->tls);
    SSL_CTX_set_app_data(context, secure);
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, on_verified);
    SSL_CTX_set_info_callback(context, on_progress);
    X509_VERIFY_PARAM_set_hostflags(SSL_CTX_get0_param(context),
                                    X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    /* Without it a client that resumes its session is refused. */
    SSL_CTX_set_session_id_context(context, (const unsigned char *)"sip", 3);
    sip_secure_expect(secure, "");
    if (*trusted ? tls_add_ca(secure->tls, trusted) != 0
                 : !SSL_CTX_set_default_verify_paths(context))
        return fault_set(fault, SMC_ERR_INVALID, "tls_ca", "tls_ca: no certificate in %s", trusted);
    return SMC_OK;
}

enum smc_err sip_secure_new(const struct sip_tls_files *files, struct sip_secure **out,
                            struct fault *fault)
{
    struct sip_secure *secure = MEMORY_NEW(struct sip_secure);

    secure->files = *files;
    secure->reading = readings;
    enum smc_err err = set_up(secure, fault);
    if (err)
        sip_secure_free(secure);
    else
        *out = secure;
    return err;
}

enum smc_err sip_secure_try(const struct sip_tls_files *files, struct fault *fault)
{
    struct sip_secure *secure = NULL;
    enum smc_err err = sip_secure_new(files, &secure, fault);

    sip_secure_free(secure);
    readings += err == SMC_OK;
    return err;
}

void sip_secure_free(struct sip_secure *secure)
{
    for (struct sip_secure *next; secure; secure = next) {
        next = secure->renewed;
        mem_deref(secure->tls);
        free(secure);
    }
}

struct tls *sip_secure_context(const struct sip_secure *secure)
{
    return secure->tls;
}

bool sip_secure_uses(const struct sip_secure *secure, const struct sip_tls_files *files)
{
    return text_equal(secure->files.certificate, files->certificate) &&
           text_equal(secure->files.authorities, files->authorities);
}

const char *sip_secure_take_complaint(struct sip_secure *secure, const char *name)
{
    const char *complaint = secure->complaint;
    struct sa address;

    if (!text_equal(secure->refused_name, sa_set_str(&address, name, 0) ? name : ""))
        return NULL;
    secure->complaint = NULL;
    return complaint;
}
