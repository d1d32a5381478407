#include "channels/link/frame.h"

#include <assert.h>

struct frame frame_make(uint8_t type, const uint8_t *payload, size_t len)
{
    assert(len <= FRAME_PAYLOAD_MAX);
    struct frame frame = { .bytes = { type, (uint8_t)len }, .len = len + FRAME_OVERHEAD };
    if (len)
        memcpy(frame.bytes + 2, payload, len);
    unsigned sum = 0;
    for (size_t i = 0; i < len + 2; i++)
        sum += frame.bytes[i];
    frame.bytes[len + 2] = (uint8_t)-sum;
    return frame;
}

struct frame frame_from_modem(const struct modem_frame *heard)
{
    struct frame frame = { .len = heard->len };
    memcpy(frame.bytes, heard->bytes, heard->len);
    return frame;
}

bool frame_equal(const struct frame *frame, const uint8_t *bytes, size_t len)
{
    return frame->len == len && memcmp(frame->bytes, bytes, len) == 0;
}

bool frame_resembles(const uint8_t *original, size_t original_len, const uint8_t *copy,
                     size_t copy_len)
{
    size_t equal = 0;
    for (size_t i = 0; i < copy_len && i < original_len; i++)
        equal += original[i] == copy[i];
    return copy_len ? 2 * equal >= copy_len : original_len == 0;
}

struct reader frame_payload(const uint8_t *bytes, size_t len)
{
    return (struct reader){ bytes + 2, len > FRAME_OVERHEAD ? len - FRAME_OVERHEAD : 0 };
}
