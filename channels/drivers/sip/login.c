#include "channels/drivers/sip/login.h"

#include <stdlib.h>

#include "channels/drivers/sip/digest.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"

enum {
    ROUNDS_MAX = 3, /* a proxy's challenge, a registrar's, and one for a stale nonce */
    CNONCE_SIZE = 17,
};

#define PART(part) (int)(part).l, (part).p

void sip_login_clear(struct sip_login *login)
{
    for (size_t i = 0; i < login->count; i++)
        free(login->realms[i].challenge);
    *login = (struct sip_login){ 0 };
}

void sip_login_begin(struct sip_login *login)
{
    login->rounds = 0;
    for (size_t i = 0; i < login->count; i++)
        login->realms[i].tried = false;
}

static struct sip_digest challenge_of(const struct sip_realm *realm)
{
    struct sip_digest challenge;
    struct pl text;

    pl_set_str(&text, realm->challenge);
    sip_digest_read(&text, &challenge);
    return challenge;
}

static bool offers_plain_auth(const struct pl *options)
{
    struct pl rest = *options, option;

    while (re_regex(rest.p, rest.l, "[^, \t]+", &option) == 0) {
        if (pl_strcasecmp(&option, "auth") == 0)
            return true;
        pl_advance(&rest, option.p + option.l - rest.p);
    }
    return !pl_isset(options);
}

/* The one that is known already, a new one, or NULL when there are too many. */
static struct sip_realm *find_realm(struct sip_login *login, const struct pl *name, bool by_proxy)
{
    for (struct sip_realm *realm = login->realms; realm < login->realms + login->count; realm++) {
        struct sip_digest known = challenge_of(realm);
        if (realm->by_proxy == by_proxy && pl_cmp(&known.realm, name) == 0)
            return realm;
    }
    return login->count < SIP_REALMS_MAX ? &login->realms[login->count++] : NULL;
}

bool sip_login_learn(struct sip_login *login, const struct sip_msg *response)
{
    bool learnt[SIP_REALMS_MAX] = { false }, any = false;

    for (struct le *le = response->hdrl.head; le; le = le->next) {
        const struct sip_hdr *header = le->data;
        bool by_proxy = header->id == SIP_HDR_PROXY_AUTHENTICATE;
        struct sip_digest challenge;

        if ((!by_proxy && header->id != SIP_HDR_WWW_AUTHENTICATE) ||
            !sip_digest_read(&header->val, &challenge) || !offers_plain_auth(&challenge.qop))
            continue;
        struct sip_realm *realm = find_realm(login, &challenge.realm, by_proxy);
        /* A realm lists its algorithms best first (RFC 8760 2.4). */
        if (!realm || learnt[realm - login->realms])
            continue;
        if (realm->tried && pl_strcasecmp(&challenge.stale, "true"))
            return false;
        free(realm->challenge);
        *realm = (struct sip_realm){ memory_format("%.*s", PART(header->val)), by_proxy, true, 0 };
        any = learnt[realm - login->realms] = true;
    }
    return any && ++login->rounds <= ROUNDS_MAX;
}

static void write_answer(struct writer *out, struct sip_realm *realm, const struct sip_way *way,
                         const char *method, const char *uri)
{
    struct sip_digest answer = challenge_of(realm);
    char count[sizeof "00000001"], cnonce[CNONCE_SIZE];
    char secret[SIP_DIGEST_SIZE], response[SIP_DIGEST_SIZE];
    struct pl method_text;

    TEXT_FORMAT(count, "%08x", ++realm->uses);
    rand_str(cnonce, sizeof cnonce);
    pl_set_str(&method_text, method);
    pl_set_str(&answer.uri, uri);
    pl_set_str(&answer.nc, count);
    pl_set_str(&answer.cnonce, cnonce);
    if (pl_isset(&answer.qop))
        pl_set_str(&answer.qop, "auth");
    sip_digest_secret(answer.hash, way->user, &answer.realm, way->password, secret);
    sip_digest_response(&answer, secret, &method_text, response);

    writer_format(out,
                  "%sAuthorization: Digest username=\"%s\", realm=\"%.*s\", nonce=\"%.*s\", "
                  "uri=\"%s\", response=\"%s\"",
                  realm->by_proxy ? "Proxy-" : "", way->user, PART(answer.realm),
                  PART(answer.nonce), uri, response);
    if (pl_isset(&answer.algorithm))
        writer_format(out, ", algorithm=%.*s", PART(answer.algorithm));
    if (answer.opaque.p)
        writer_format(out, ", opaque=\"%.*s\"", PART(answer.opaque));
    if (pl_isset(&answer.qop) || answer.per_session)
        writer_format(out, ", cnonce=\"%s\"", cnonce);
    if (pl_isset(&answer.qop))
        writer_format(out, ", qop=auth, nc=%s", count);
    writer_text(out, "\r\n");
}

char *sip_login_write(struct sip_login *login, const struct sip_way *way, const char *method,
                      const char *uri)
{
    struct writer out = { 0 };

    for (size_t i = 0; i < login->count; i++)
        write_answer(&out, &login->realms[i], way, method, uri);
    return writer_string(&out);
}
