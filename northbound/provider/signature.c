#include "northbound/provider/signature.h"

#include <openssl/evp.h>
#include <sodium.h>
#include <stdlib.h>

#include "gateway/base/hash.h"
#include "gateway/base/hex.h"
#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "northbound/dialect/twilio_signature.h"

struct sum {
    uint8_t bytes[EVP_MAX_MD_SIZE];
    size_t len; /* 0 where OpenSSL forbids the algorithm */
};

static struct sum hmac(const char *algorithm, const char *secret, struct writer *text)
{
    struct sum sum = { 0 };
    if (!EVP_Q_mac(NULL, "HMAC", NULL, algorithm, NULL, secret, strlen(secret),
                   (const uint8_t *)writer_string(text), text->len, sum.bytes, sizeof sum.bytes,
                   &sum.len))
        sum.len = 0;
    return sum;
}

static bool matches(struct sum sum, const char *hex)
{
    uint8_t bytes[EVP_MAX_MD_SIZE];
    struct writer given = WRITER_OVER(bytes, sizeof bytes);
    return sum.len && !hex_decode(hex, &given, NULL) && given.len == sum.len &&
           sodium_memcmp(bytes, sum.bytes, sum.len) == 0;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Ends with NULL. Free the array. */
static const char **sorted_names(json_t *fields)
{
    size_t count = 0;
    const char **names = memory_zeroed(json_object_size(fields) + 1, sizeof *names);
    for (void *at = json_object_iter(fields); at; at = json_object_iter_next(fields, at))
        names[count++] = json_object_iter_key(at);
    qsort(names, count, sizeof *names, compare_names);
    return names;
}

static bool holds_for_twilio(const char *secret, const struct signed_request *request)
{
    char wanted[TWILIO_SIGNATURE_SIZE];
    twilio_signature(secret, request->url, request->fields, wanted);
    return *wanted && strlen(request->twilio_signature) == strlen(wanted) &&
           sodium_memcmp(request->twilio_signature, wanted, strlen(wanted)) == 0;
}

/* An account chooses one of five methods, and the request does not say which. */
static bool holds_for_vonage(const char *secret, const struct signed_request *request)
{
    static const char *const algorithms[] = { "MD5", "SHA1", "SHA256", "SHA512" };
    const char *given = json_member_text(request->fields, "sig");
    const char **names = sorted_names(request->fields);
    struct writer text = { 0 };
    for (const char **name = names; *name; name++) {
        if (text_equal(*name, "sig"))
            continue;
        writer_format(&text, "&%s=", *name);
        for (const char *c = json_member_text(request->fields, *name); *c; c++)
            writer_u8(&text, (uint8_t)(*c == '&' || *c == '=' ? '_' : *c));
    }
    bool holds = false;
    for (size_t i = 0; i < COUNT_OF(algorithms); i++)
        holds |= matches(hmac(algorithms[i], secret, &text), given);
    struct sum plain = { 0 };
    writer_text(&text, secret);
    holds |= EVP_Q_digest(NULL, "MD5", NULL, text.bytes, text.len, plain.bytes, &plain.len) &&
             matches(plain, given);
    writer_free(&text);
    free(names);
    return holds;
}

bool signature_holds(enum signature_scheme scheme, const char *secret,
                     const struct signed_request *request)
{
    if (scheme == SIGNATURE_TWILIO)
        return holds_for_twilio(secret, request);
    if (scheme == SIGNATURE_VONAGE)
        return holds_for_vonage(secret, request);
    struct writer text = { 0 };
    if (scheme == SIGNATURE_SEVEN) {
        char digest[HASH_TEXT_SIZE];
        hash_joined("MD5", &request->body, 1, digest);
        writer_format(&text, "%s\n%s\n%s\n%s\n%s", request->timestamp, request->nonce,
                      request->method, request->url, digest);
    } else {
        writer_bytes(&text, request->body.next, request->body.left);
        writer_text(&text, request->timestamp);
    }
    bool holds = matches(hmac("SHA256", secret, &text), request->signature);
    writer_free(&text);
    return holds;
}
