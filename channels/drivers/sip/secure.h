/* secure.h - a listener's TLS. libre 1.1 verifies nothing by itself, so OpenSSL is told to.
 *
 * A host that we connect to must have a trusted certificate for the name that is expected. One
 * that connects to us is asked for none: it is known by its address or its password. */
#pragma once
#include "channels/drivers/sip/address.h"
#include "gateway/base/fault.h"

/* The settings tls_certificate and tls_ca. Either may be "". */
struct sip_tls_files {
    const char *certificate, *authorities;
};

struct sip_secure;

/* The files' names outlive it. A fault's field is the setting to blame. */
enum smc_err sip_secure_new(const struct sip_tls_files *files, struct sip_secure **out,
                            struct fault *fault);
/* From any thread: whether the files can be used. If so, every context reads its own files again
 * before its next handshake. */
enum smc_err sip_secure_try(const struct sip_tls_files *files, struct fault *fault);
void sip_secure_free(struct sip_secure *secure);

struct tls *sip_secure_context(const struct sip_secure *secure);
bool sip_secure_uses(const struct sip_secure *secure, const struct sip_tls_files *files);
/* Holds for the connections that are opened from now on. With "" none of them is accepted. */
void sip_secure_expect(struct sip_secure *secure, const char *name);
/* Why a certificate was last refused for this name, once; otherwise NULL. */
const char *sip_secure_take_complaint(struct sip_secure *secure, const char *name);
