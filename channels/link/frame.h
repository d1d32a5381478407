/* frame.h - the envelope that all our FSK protocols share: type, length, payload, checksum. */
#pragma once
#include "dsp/modem.h"
#include "gateway/base/reader.h"

enum { FRAME_OVERHEAD = 3, FRAME_PAYLOAD_MAX = MODEM_FRAME_MAX - FRAME_OVERHEAD };

struct frame {
    uint8_t bytes[MODEM_FRAME_MAX];
    size_t len; /* 0: a burst with no bytes */
};

/* len is at most FRAME_PAYLOAD_MAX. */
struct frame frame_make(uint8_t type, const uint8_t *payload, size_t len);
struct frame frame_from_modem(const struct modem_frame *heard);
bool frame_equal(const struct frame *frame, const uint8_t *bytes, size_t len);
/* At least half of the copy's bytes match. No bytes resemble only no bytes. */
bool frame_resembles(const uint8_t *original, size_t original_len, const uint8_t *copy,
                     size_t copy_len);
/* Of a whole frame. */
struct reader frame_payload(const uint8_t *bytes, size_t len);
