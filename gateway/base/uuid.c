#include "gateway/base/uuid.h"

#include <sodium.h>
#include <string.h>

#include "gateway/base/clock.h"
#include "gateway/base/writer.h"

void uuid_make(char out[UUID_SIZE])
{
    uint8_t bytes[UUID_BYTES];
    struct writer w = WRITER_OVER(bytes, sizeof bytes);
    writer_be64(&w, (uint64_t)clock_wall_ms() << 16);
    randombytes_buf(bytes + 6, sizeof bytes - 6);
    bytes[6] = 0x70 | (bytes[6] & 0x0f);
    bytes[8] = 0x80 | (bytes[8] & 0x3f);
    uuid_from_bytes(bytes, out);
}

bool uuid_to_bytes(const char *text, uint8_t out[UUID_BYTES])
{
    size_t len = 0;
    return strlen(text) == UUID_SIZE - 1 &&
           sodium_hex2bin(out, UUID_BYTES, text, UUID_SIZE - 1, "-", &len, NULL) == 0 &&
           len == UUID_BYTES;
}

void uuid_from_bytes(const uint8_t bytes[UUID_BYTES], char out[UUID_SIZE])
{
    static const size_t groups[] = { 4, 2, 2, 2, 6 };
    struct writer w = WRITER_OVER(out, UUID_SIZE);
    for (size_t i = 0; i < 5; bytes += groups[i++]) {
        writer_hex(&w, bytes, groups[i]);
        writer_u8(&w, i < 4 ? '-' : '\0');
    }
}
