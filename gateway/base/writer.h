/* writer.h - appends bytes or text, either to the caller's array or to a growing heap block.
 * A zeroed writer grows. A fixed one drops what does not fit and remembers it in `overflowed`. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct writer {
    uint8_t *bytes;
    size_t len;
    size_t capacity;
    bool fixed;
    bool overflowed;
};

#define WRITER_OVER(array, size)                                                                   \
    ((struct writer){ .bytes = (uint8_t *)(array), .capacity = (size), .fixed = true })

/* These two are private. */
bool writer_grow(struct writer *w, size_t len);
static inline bool writer_has_room(struct writer *w, size_t len)
{
    return (!w->overflowed && len <= w->capacity - w->len) || writer_grow(w, len);
}

static inline void writer_bytes(struct writer *w, const void *bytes, size_t len)
{
    if (len == 0 || !writer_has_room(w, len))
        return;
    memcpy(w->bytes + w->len, bytes, len);
    w->len += len;
}

static inline void writer_u8(struct writer *w, uint8_t value)
{
    if (writer_has_room(w, 1))
        w->bytes[w->len++] = value;
}

static inline void writer_text(struct writer *w, const char *text)
{
    writer_bytes(w, text, strlen(text));
}

void writer_be16(struct writer *w, uint16_t value);
void writer_le16(struct writer *w, uint16_t value);
void writer_be32(struct writer *w, uint32_t value);
void writer_be64(struct writer *w, uint64_t value);
void writer_format(struct writer *w, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Lower case, two digits a byte. */
void writer_hex(struct writer *w, const uint8_t *bytes, size_t len);
/* As in a URL: every byte but the unreserved ones of RFC 3986 becomes %XX. */
void writer_percent(struct writer *w, const char *bytes, size_t len);

/* The contents, with a NUL after them that len does not count. This is no copy: for a growing
 * writer, either free() the result or call writer_free. */
char *writer_string(struct writer *w);
/* Leaves a growing writer empty and usable. */
void writer_free(struct writer *w);
