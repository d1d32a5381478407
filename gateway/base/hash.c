#include "gateway/base/hash.h"

#include <openssl/evp.h>
#include <sodium.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "gateway/base/writer.h"

void hash_joined(const char *algorithm, const struct reader *parts, size_t count,
                 char out[HASH_TEXT_SIZE])
{
    struct writer text = { 0 };
    uint8_t sum[EVP_MAX_MD_SIZE];
    size_t len = 0;

    for (size_t i = 0; i < count; i++) {
        writer_text(&text, i ? ":" : "");
        writer_bytes(&text, parts[i].next, parts[i].left);
    }
    if (!EVP_Q_digest(NULL, algorithm, NULL, text.bytes, text.len, sum, &len)) {
        len = HASH_TEXT_SIZE / 2;
        randombytes_buf(sum, len);
    }
    sodium_bin2hex(out, HASH_TEXT_SIZE, sum, len);
    writer_free(&text);
}

void hash_password(const char *algorithm, const char *user, struct reader realm,
                   const char *password, char out[HASH_TEXT_SIZE])
{
    const struct reader parts[] = { { (const uint8_t *)user, strlen(user) },
                                    realm,
                                    { (const uint8_t *)password, strlen(password) } };
    hash_joined(algorithm, parts, COUNT_OF(parts), out);
}
