#include "northbound/webhook/signature.h"

#include <sodium.h>

enum { VARIANT = sodium_base64_VARIANT_ORIGINAL, BASE64_SIZE = 48 };

void signature_write(struct writer *out, const struct outbox_item *item, int64_t timestamp_s)
{
    struct writer content = { 0 };
    writer_format(&content, "%s.%lld.%s", item->id, (long long)timestamp_s, item->payload);
    for (size_t i = 0; i < item->secret_count; i++) {
        uint8_t mac[crypto_auth_hmacsha256_BYTES];
        char text[BASE64_SIZE];
        crypto_auth_hmacsha256(mac, content.bytes, content.len, item->secrets[i]);
        writer_format(out, "%sv1,%s", i ? " " : "",
                      sodium_bin2base64(text, sizeof text, mac, sizeof mac, VARIANT));
    }
    writer_free(&content);
}
