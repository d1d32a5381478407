#include "channels/drivers/sip/registrar/request.h"

#include <ctype.h>
#include <sodium.h>
#include <string.h>

#include "gateway/base/text.h"

enum { DEFAULT_EXPIRY_S = 3600, EXPIRY_DIGITS_MAX = 9 };

static void copy_printable(const struct pl *text, char *out, size_t size)
{
    size_t len = MIN(text->l, size - 1);

    for (size_t i = 0; i < len; i++) {
        out[i] = text->p[i];
        if (out[i] < ' ' || out[i] > '~')
            out[i] = '?';
    }
    out[len] = '\0';
}

static bool is_for_us(const struct sip_hdr *header, const struct sip_msg *msg, void *arg)
{
    struct sip_digest *digest = arg;
    (void)msg;

    return sip_digest_read(&header->val, digest) && !pl_strcmp(&digest->realm, REGISTRAR_REALM) &&
           digest->hash == SIP_HASH_MD5 && !digest->per_session && pl_isset(&digest->username) &&
           pl_isset(&digest->uri) && pl_isset(&digest->response) &&
           (!pl_isset(&digest->qop) || !pl_strcasecmp(&digest->qop, "auth"));
}

bool sip_proof_read(const struct sip_msg *request, struct sip_proof *proof)
{
    if (!sip_msg_hdr_apply(request, true, SIP_HDR_AUTHORIZATION, is_for_us, &proof->digest))
        return false;
    copy_printable(&proof->digest.username, proof->user, sizeof proof->user);
    /* Without a qop the response does not cover the count, so the nonce is used up at once. */
    proof->count = pl_isset(&proof->digest.qop) ? pl_x32(&proof->digest.nc) : UINT32_MAX;
    return true;
}

bool sip_proof_holds(const struct sip_proof *proof, const struct sip_msg *request,
                     const char *secret)
{
    const struct pl *given = &proof->digest.response;
    char expected[SIP_DIGEST_SIZE], lower[SIP_DIGEST_SIZE];

    sip_digest_response(&proof->digest, secret, &request->met, expected);
    if (given->l != strlen(expected))
        return false;
    for (size_t i = 0; i < given->l; i++)
        lower[i] = (char)tolower((unsigned char)given->p[i]);
    return sodium_memcmp(lower, expected, given->l) == 0;
}

/* RFC 3261 20.10 has a malformed value count as an hour. */
static int64_t read_expiry_ms(const struct pl *seconds)
{
    size_t digits = 0;

    while (digits < seconds->l && isdigit((unsigned char)seconds->p[digits]))
        digits++;
    if (digits == 0 || digits < seconds->l)
        return DEFAULT_EXPIRY_S * INT64_C(1000);
    return (digits > EXPIRY_DIGITS_MAX ? UINT32_MAX : pl_u32(seconds)) * INT64_C(1000);
}

/* It becomes the URI of our requests, and stands between < and > in their headers. */
static bool read_contact_uri(const struct sip_addr *address, char contact[SIP_CONTACT_SIZE])
{
    const struct pl *uri = &address->auri, *scheme = &address->uri.scheme;

    if (uri->l >= SIP_CONTACT_SIZE ||
        (pl_strcasecmp(scheme, "sip") && pl_strcasecmp(scheme, "sips")))
        return false;
    for (size_t i = 0; i < uri->l; i++)
        if (uri->p[i] <= ' ' || uri->p[i] > '~' || strchr("<>\"", uri->p[i]))
            return false;
    return pl_strcpy(uri, contact, SIP_CONTACT_SIZE) == 0;
}

struct reading {
    struct registration *registration;
    enum sip_wish wish;
};

/* True when there is no need to look at the next. */
static bool read_contact(const struct sip_hdr *header, const struct sip_msg *request, void *arg)
{
    struct reading *reading = arg;
    struct registration *out = reading->registration;
    struct pl expires = request->expires;
    struct sip_addr address;

    if (pl_strcmp(&header->val, "*") == 0) {
        bool alone = sip_msg_hdr_count(request, SIP_HDR_CONTACT) == 1;
        reading->wish = alone && read_expiry_ms(&expires) == 0 ? WISH_WITHDRAW : WISH_MALFORMED;
        return true;
    }
    if (sip_addr_decode(&address, &header->val) || !read_contact_uri(&address, out->contact)) {
        reading->wish = WISH_MALFORMED;
        return true;
    }
    msg_param_decode(&address.params, "expires", &expires);
    out->left_ms = read_expiry_ms(&expires);
    reading->wish = out->left_ms ? WISH_REGISTER : WISH_WITHDRAW;
    return reading->wish == WISH_REGISTER;
}

enum sip_wish sip_register_read(const struct sip_msg *request, int64_t longest_ms,
                                struct registration *out)
{
    const struct sip_hdr *user_agent = sip_msg_hdr(request, SIP_HDR_USER_AGENT);
    struct reading reading = { out, WISH_QUERY };

    *out = (struct registration){ .state = REGISTRATION_ABSENT };
    sip_msg_hdr_apply(request, true, SIP_HDR_CONTACT, read_contact, &reading);
    if (reading.wish == WISH_REGISTER)
        out->state = REGISTRATION_REGISTERED;
    out->left_ms = MIN(out->left_ms, longest_ms / 1000 * 1000);
    TEXT_COPY(out->transport, sip_transport_word(request->tp));
    re_snprintf(out->address, sizeof out->address, "%J", &request->src);
    re_snprintf(out->local_address, sizeof out->local_address, "%J", &request->dst);
    if (user_agent)
        copy_printable(&user_agent->val, out->user_agent, sizeof out->user_agent);
    return reading.wish;
}
