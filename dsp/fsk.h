/* fsk.h - what transmitter and receiver agree on. */
#pragma once
#include "dsp/modem.h"

enum { FSK_BAUD = 1200, FSK_CHARACTER_BITS = 10 };
enum { FSK_SPACE, FSK_MARK };

static inline unsigned fsk_tone_hz(enum modem_standard standard, unsigned bit)
{
    if (standard == MODEM_V23)
        return bit == FSK_MARK ? 1300 : 2100;
    return bit == FSK_MARK ? 1200 : 2200;
}
