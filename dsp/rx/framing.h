/* framing.h - where one path stands among start, data and stop bits, and what it has read. */
#pragma once
#include "dsp/fsk.h"

enum {
    FRAMING_DATA_BITS_KEPT = 64,
    FRAMING_STOP_BIT = FSK_CHARACTER_BITS - 1,
    FRAMING_HEADER_BITS = 16,
};

struct framing {
    uint64_t data;       /* the latest data bits, the newest on top */
    uint16_t data_bits;  /* how many there have been */
    uint16_t frame_bits; /* how many the length byte calls for; 0 before it */
    uint16_t idle_bits;  /* marks since the last stop bit, or of the leader */
    uint8_t position;    /* of the next bit in its character; 0 between characters */
    uint8_t tones;       /* the latest bits on the line, the newest lowest */
};

static inline bool framing_in_leader(const struct framing *framing)
{
    return framing->position == 0 && framing->data_bits == 0;
}

static inline bool framing_complete(const struct framing *framing)
{
    return framing->position == 0 && framing->frame_bits > 0 &&
           framing->data_bits == framing->frame_bits;
}

static inline void framing_take(struct framing *framing, unsigned bit)
{
    framing->tones = (uint8_t)((unsigned)framing->tones << 1 | bit);
    if (framing->position == FRAMING_STOP_BIT) {
        framing->position = 0;
    } else if (framing->position > 0) {
        framing->position++;
        framing->data = framing->data >> 1 | (uint64_t)bit << 63;
        if (++framing->data_bits == FRAMING_HEADER_BITS)
            framing->frame_bits = (uint16_t)(8 * ((framing->data >> 56) + 3));
    } else if (bit == FSK_SPACE) {
        framing->position = 1;
        framing->idle_bits = 0;
    } else if (framing->idle_bits < UINT16_MAX) {
        framing->idle_bits++;
    }
}

/* Equal for two paths whose futures cannot be told apart, given that their times agree. */
static inline unsigned framing_key(const struct framing *framing)
{
    return (unsigned)framing->data_bits << 8 | (unsigned)framing->position << 4 |
           (framing->tones & 7u);
}

/* The sum of the bytes that are kept, an unfinished one included. */
static inline unsigned framing_recent_sum(const struct framing *framing)
{
    unsigned sum = 0;
    for (uint64_t bytes = framing->data >> (8 - framing->data_bits % 8) % 8; bytes; bytes >>= 8)
        sum += (unsigned)(bytes & 0xff);
    return sum;
}

/* The byte at this index, or -1 if it is unfinished or no longer kept. */
static inline int framing_byte(const struct framing *framing, size_t index)
{
    int bits_since = framing->data_bits - 8 * (int)index;
    if (bits_since < 8 || bits_since > FRAMING_DATA_BITS_KEPT)
        return -1;
    return (int)(framing->data >> (FRAMING_DATA_BITS_KEPT - bits_since) & 0xff);
}
