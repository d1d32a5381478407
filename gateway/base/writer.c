#include "gateway/base/writer.h"

#include <endian.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"

enum { LARGE_BYTES = 1 << 20 };

bool writer_grow(struct writer *w, size_t len)
{
    if (w->fixed) {
        w->overflowed = true;
        return false;
    }
    /* A cap on a process's memory counts what is reserved too. */
    size_t needed = w->len + len;
    w->capacity = needed + (needed < LARGE_BYTES ? needed : needed / 4) + 64;
    w->bytes = memory_resize(w->bytes, w->capacity, 1);
    return true;
}

void writer_be16(struct writer *w, uint16_t value)
{
    writer_bytes(w, (uint8_t[]){ (uint8_t)(value >> 8), (uint8_t)value }, 2);
}

void writer_le16(struct writer *w, uint16_t value)
{
    writer_be16(w, __builtin_bswap16(value));
}

void writer_be32(struct writer *w, uint32_t value)
{
    writer_bytes(w, &(uint32_t){ htobe32(value) }, sizeof value);
}

void writer_be64(struct writer *w, uint64_t value)
{
    writer_bytes(w, &(uint64_t){ htobe64(value) }, sizeof value);
}

void writer_format(struct writer *w, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int len = vsnprintf(NULL, 0, format, args);
    va_end(args);
    if (len <= 0 || !writer_has_room(w, (size_t)len + 1))
        return;
    va_start(args, format);
    vsnprintf((char *)w->bytes + w->len, (size_t)len + 1, format, args);
    va_end(args);
    w->len += (size_t)len;
}

void writer_hex(struct writer *w, const uint8_t *bytes, size_t len)
{
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < len; i++)
        writer_bytes(w, (char[]){ digits[bytes[i] >> 4], digits[bytes[i] & 0xf] }, 2);
}

char *writer_string(struct writer *w)
{
    if (!writer_has_room(w, 1) && w->len == w->capacity)
        w->len--;
    w->bytes[w->len] = '\0';
    return (char *)w->bytes;
}

void writer_free(struct writer *w)
{
    if (w->fixed)
        return;
    free(w->bytes);
    *w = (struct writer){ 0 };
}

void writer_percent(struct writer *w, const char *bytes, size_t len)
{
    static const char unreserved[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~";
    for (size_t i = 0; i < len; i++)
        if (bytes[i] && strchr(unreserved, bytes[i]))
            writer_u8(w, (uint8_t)bytes[i]);
        else
            writer_format(w, "%%%02X", (unsigned char)bytes[i]);
}
