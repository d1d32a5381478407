#include "gateway/base/uuid.h"

#include <sodium.h>
#include <string.h>
#include <time.h>

#include "gateway/base/writer.h"

enum { NS_PER_MS = 1000000, VERSION_7 = 0x7000, STEPS_PER_MS = 0x1000 };

/* One system call serves many identifiers. */
static uint64_t random_bits(void)
{
    static _Thread_local uint64_t pool[32];
    static _Thread_local size_t left;
    if (left == 0) {
        randombytes_buf(pool, sizeof pool);
        left = sizeof pool / sizeof *pool;
    }
    return pool[--left];
}

/* With the fraction of the millisecond (RFC 9562 6.2, method 3), a burst also sorts in order. */
void uuid_make(char out[UUID_SIZE])
{
    uint8_t bytes[UUID_BYTES];
    struct writer w = WRITER_OVER(bytes, sizeof bytes);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    int64_t ms = (int64_t)now.tv_sec * 1000 + now.tv_nsec / NS_PER_MS;
    int64_t step = (int64_t)(now.tv_nsec % NS_PER_MS) * STEPS_PER_MS / NS_PER_MS;
    writer_be64(&w, (uint64_t)(ms << 16 | VERSION_7 | step));
    writer_be64(&w, random_bits());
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
        writer_u8(&w, '-');
    }
    out[UUID_SIZE - 1] = '\0';
}
