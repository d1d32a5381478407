#include "northbound/dialect/twilio_signature.h"

#include <openssl/hmac.h>
#include <openssl/sha.h>
#include <sodium.h>
#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/base/writer.h"

/* The receiver sees neither the login nor the fragment, so they are not signed. */
static void write_url(struct writer *out, const char *url)
{
    const char *slashes = strstr(url, "//"), *host = slashes ? slashes + 2 : url;
    const char *at = memrchr(host, '@', strcspn(host, "/?#"));
    writer_bytes(out, url, (size_t)(host - url));
    host = at ? at + 1 : host;
    writer_bytes(out, host, strcspn(host, "#"));
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void twilio_signature(const char *auth_token, const char *url, const json_t *form,
                      char out[TWILIO_SIGNATURE_SIZE])
{
    size_t count = 0;
    const char **names = memory_zeroed(json_object_size(form) + 1, sizeof *names), *name;
    json_t *value;
    json_object_foreach((json_t *)form, name, value)
    {
        names[count++] = name;
    }
    qsort((void *)names, count, sizeof *names, by_name);

    struct writer text = { 0 };
    write_url(&text, url);
    for (size_t i = 0; i < count; i++) {
        value = json_object_get(form, names[i]);
        writer_text(&text, names[i]);
        writer_bytes(&text, json_string_value(value), json_string_length(value));
    }
    uint8_t mac[SHA_DIGEST_LENGTH];
    /* Where OpenSSL forbids SHA-1, the result matches nothing. */
    if (!HMAC(EVP_sha1(), auth_token, (int)strlen(auth_token), text.bytes, text.len, mac, NULL))
        randombytes_buf(mac, sizeof mac);
    sodium_bin2base64(out, TWILIO_SIGNATURE_SIZE, mac, sizeof mac, sodium_base64_VARIANT_ORIGINAL);
    writer_free(&text);
    free((void *)names);
}
