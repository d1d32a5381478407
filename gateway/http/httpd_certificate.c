/* httpd_certificate.c - the certificate that new connections get. libmicrohttpd cannot change its
 * own, so each connection is given ours as it starts, and holds it until it closes. */
#include <stdlib.h>
#include <string.h>

#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/http/httpd_private.h"

enum { PEM_MAX = 1 << 20 };

static enum smc_err read_pem(const char *path, const char *field, struct writer *out,
                             struct fault *fault)
{
    if (!path || !*path)
        return fault_set(fault, SMC_ERR_INVALID, field, "HTTPS needs %s too", field);
    if (file_read(path, PEM_MAX, out, fault))
        return fault_set(fault, SMC_ERR_INVALID, field, "cannot read %s: %s", field, fault->detail);
    if (!strstr(writer_string(out), "-----BEGIN "))
        return fault_set(fault, SMC_ERR_INVALID, field, "%s %s is not a PEM file", field, path);
    return SMC_OK;
}

static gnutls_datum_t datum_of(const struct writer *pem)
{
    return (gnutls_datum_t){ pem->bytes, (unsigned)pem->len };
}

enum smc_err httpd_load_certificate(struct httpd *server, const char *certificate_path,
                                    const char *key_path, struct fault *fault)
{
    struct httpd_certificate *new = MEMORY_NEW(struct httpd_certificate);
    new->holders = 1;
    enum smc_err err = read_pem(certificate_path, "tls_certificate", &new->chain, fault);
    if (!err)
        err = read_pem(key_path, "tls_key", &new->key, fault);
    const gnutls_datum_t chain = datum_of(&new->chain), key = datum_of(&new->key);
    if (!err && (gnutls_certificate_allocate_credentials(&new->credentials) < 0 ||
                 gnutls_certificate_set_x509_key_mem(new->credentials, &chain, &key,
                                                     GNUTLS_X509_FMT_PEM) < 0))
        err = fault_set(fault, SMC_ERR_INVALID, "tls_key",
                        "tls_certificate and tls_key must be a valid pair");
    httpd_release_certificate(err ? new : server->certificate);
    if (!err)
        server->certificate = new;
    return err;
}

struct httpd_certificate *httpd_lend_certificate(struct httpd *server, struct MHD_Connection *mhd)
{
    if (!server->certificate)
        return NULL;
    const union MHD_ConnectionInfo *tls =
        MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_GNUTLS_SESSION);
    gnutls_credentials_set(tls->tls_session, GNUTLS_CRD_CERTIFICATE,
                           server->certificate->credentials);
    server->certificate->holders++;
    return server->certificate;
}

void httpd_release_certificate(struct httpd_certificate *certificate)
{
    if (!certificate || --certificate->holders > 0)
        return;
    if (certificate->credentials)
        gnutls_certificate_free_credentials(certificate->credentials);
    writer_free(&certificate->chain);
    writer_free(&certificate->key);
    free(certificate);
}
