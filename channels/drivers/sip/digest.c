#include "channels/drivers/sip/digest.h"

#include <ctype.h>
#include <openssl/evp.h>
#include <stddef.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/writer.h"

static const struct {
    const char *name, *session_name;
    const EVP_MD *(*function)(void);
} hashes[SIP_HASH_COUNT] = {
    [SIP_HASH_MD5] = { "MD5", "MD5-sess", EVP_md5 },
    [SIP_HASH_SHA_256] = { "SHA-256", "SHA-256-sess", EVP_sha256 },
    [SIP_HASH_SHA_512_256] = { "SHA-512-256", "SHA-512-256-sess", EVP_sha512_256 },
};

const char *sip_hash_name(enum sip_hash hash)
{
    return hashes[hash].name;
}

static void keep(struct sip_digest *digest, const struct pl *name, const struct pl *value)
{
#define PART(key)                                                                                  \
    {                                                                                              \
#key, &digest->key                                                                         \
    }
    const struct {
        const char *name;
        struct pl *value;
    } parts[] = { PART(algorithm), PART(realm), PART(nonce),    PART(opaque),
                  PART(qop),       PART(stale), PART(username), PART(uri),
                  PART(response),  PART(nc),    PART(cnonce) };
#undef PART

    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (pl_strcasecmp(name, parts[i].name) == 0)
            *parts[i].value = *value;
}

static void skip_any(struct pl *rest, const char *characters)
{
    while (rest->l && *rest->p && strchr(characters, *rest->p))
        pl_advance(rest, 1);
}

static struct pl take_token(struct pl *rest)
{
    struct pl token = { rest->p, 0 };

    while (token.l < rest->l && isgraph((unsigned char)token.p[token.l]) &&
           !strchr(",=\"", token.p[token.l]))
        token.l++;
    pl_advance(rest, (ssize_t)token.l);
    return token;
}

/* A quoted value keeps its backslashes. It holds no line end, so it can be written back. */
static bool take_value(struct pl *rest, struct pl *value)
{
    if (!rest->l || *rest->p != '"') {
        *value = take_token(rest);
        for (; rest->l && *rest->p == '='; value->l++) /* the padding of a nonce in base64 */
            pl_advance(rest, 1);
        return true;
    }
    for (size_t i = 1, escaped = 0; i < rest->l && !iscntrl((unsigned char)rest->p[i]); i++) {
        if (rest->p[i] == '"' && !escaped) {
            *value = (struct pl){ rest->p + 1, i - 1 };
            pl_advance(rest, (ssize_t)i + 1);
            return true;
        }
        escaped = rest->p[i] == '\\' && !escaped;
    }
    return false;
}

static bool find_hash(struct sip_digest *digest)
{
    for (int hash = 0; hash < SIP_HASH_COUNT; hash++) {
        digest->hash = (enum sip_hash)hash;
        digest->per_session = pl_strcasecmp(&digest->algorithm, hashes[hash].session_name) == 0;
        if (digest->per_session || pl_strcasecmp(&digest->algorithm, hashes[hash].name) == 0)
            return true;
    }
    digest->hash = SIP_HASH_MD5;
    return !pl_isset(&digest->algorithm);
}

bool sip_digest_read(const struct pl *header, struct sip_digest *digest)
{
    struct pl rest = *header, value;

    *digest = (struct sip_digest){ 0 };
    skip_any(&rest, " \t\r\n");
    struct pl scheme = take_token(&rest);
    if (pl_strcasecmp(&scheme, "Digest"))
        return false;
    for (skip_any(&rest, " \t\r\n,"); rest.l; skip_any(&rest, " \t\r\n,")) {
        struct pl name = take_token(&rest);
        skip_any(&rest, " \t\r\n");
        if (!name.l || !rest.l || *rest.p != '=')
            return false;
        pl_advance(&rest, 1);
        skip_any(&rest, " \t\r\n");
        if (!take_value(&rest, &value))
            return false;
        keep(digest, &name, &value);
    }
    return digest->realm.p && digest->nonce.p && find_hash(digest);
}

static struct pl part_of(const char *text)
{
    return (struct pl){ text, strlen(text) };
}

/* Of the parts with colons between them, in hexadecimal. out may be one of the parts. */
static void hash_joined(enum sip_hash hash, const struct pl *parts, size_t count,
                        char out[SIP_DIGEST_SIZE])
{
    EVP_MD_CTX *context = memory_checked(EVP_MD_CTX_new());
    struct writer text = WRITER_OVER(out, SIP_DIGEST_SIZE);
    uint8_t sum[EVP_MAX_MD_SIZE];
    unsigned len = 0;

    bool good = EVP_DigestInit_ex(context, hashes[hash].function(), NULL);
    for (size_t i = 0; i < count; i++)
        good = good && EVP_DigestUpdate(context, ":", i > 0) &&
               EVP_DigestUpdate(context, parts[i].p, parts[i].l);
    /* Where OpenSSL forbids the hash, the result must be one that matches no response. */
    if (!good || !EVP_DigestFinal_ex(context, sum, &len))
        rand_bytes(sum, len = SIP_DIGEST_SIZE / 2);
    EVP_MD_CTX_free(context);
    writer_hex(&text, sum, len);
    out[text.len] = '\0';
}

void sip_digest_secret(enum sip_hash hash, const char *user, const struct pl *realm,
                       const char *password, char secret[SIP_DIGEST_SIZE])
{
    const struct pl parts[] = { part_of(user), *realm, part_of(password) };
    hash_joined(hash, parts, COUNT_OF(parts), secret);
}

void sip_digest_response(const struct sip_digest *answer, const char *secret,
                         const struct pl *method, char response[SIP_DIGEST_SIZE])
{
    char of_session[SIP_DIGEST_SIZE], of_request[SIP_DIGEST_SIZE];

    if (answer->per_session) {
        hash_joined(answer->hash, (struct pl[]){ part_of(secret), answer->nonce, answer->cnonce },
                    3, of_session);
        secret = of_session;
    }
    hash_joined(answer->hash, (struct pl[]){ *method, answer->uri }, 2, of_request);
    if (pl_isset(&answer->qop))
        hash_joined(answer->hash,
                    (struct pl[]){ part_of(secret), answer->nonce, answer->nc, answer->cnonce,
                                   answer->qop, part_of(of_request) },
                    6, response);
    else
        hash_joined(answer->hash,
                    (struct pl[]){ part_of(secret), answer->nonce, part_of(of_request) }, 3,
                    response);
}
