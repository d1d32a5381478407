/* reader.h - cursor over borrowed bytes.
 * Each read returns false when too few are left; neither the cursor nor *out changes then. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct reader {
    const uint8_t *next;
    size_t left;
};

/* *out points into the input. */
static inline bool reader_take(struct reader *r, size_t len, struct reader *out)
{
    if (len > r->left)
        return false;
    *out = (struct reader){ r->next, len };
    if (len) {
        r->next += len;
        r->left -= len;
    }
    return true;
}

static inline bool reader_bytes(struct reader *r, void *out, size_t len)
{
    struct reader taken;
    if (!reader_take(r, len, &taken))
        return false;
    if (len)
        memcpy(out, taken.next, len);
    return true;
}

static inline bool reader_u8(struct reader *r, uint8_t *out)
{
    return reader_bytes(r, out, 1);
}

static inline bool reader_be16(struct reader *r, uint16_t *out)
{
    uint8_t b[2];
    if (!reader_bytes(r, b, sizeof b))
        return false;
    *out = (uint16_t)(b[0] << 8 | b[1]);
    return true;
}

static inline bool reader_le16(struct reader *r, uint16_t *out)
{
    if (!reader_be16(r, out))
        return false;
    *out = __builtin_bswap16(*out);
    return true;
}

static inline bool reader_be32(struct reader *r, uint32_t *out)
{
    uint8_t b[4];
    if (!reader_bytes(r, b, sizeof b))
        return false;
    *out = (uint32_t)b[0] << 24 | (uint32_t)b[1] << 16 | (uint32_t)b[2] << 8 | b[3];
    return true;
}

/* A length octet, then that many bytes. */
static inline bool reader_lv(struct reader *r, struct reader *out)
{
    struct reader rest = *r;
    uint8_t len;
    if (!reader_u8(&rest, &len) || !reader_take(&rest, len, out))
        return false;
    *r = rest;
    return true;
}

/* Without the 00 and FF with which modems, SIM records and some telephones fill up the end. */
static inline struct reader reader_unpadded(struct reader bytes)
{
    while (bytes.left && (bytes.next[bytes.left - 1] == 0x00 || bytes.next[bytes.left - 1] == 0xff))
        bytes.left--;
    return bytes;
}
