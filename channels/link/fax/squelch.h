/* squelch.h - silences the line between a fax's signals. spandsp takes any noise above about
 * -43 dBm0 for a carrier, and waits without end for it to stop. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct squelch {
    bool expects_image; /* otherwise only tones and V.21 come */
    float signal_power; /* 0 at first */
};

/* For a block of about 20 ms. */
void squelch_apply(struct squelch *squelch, int16_t *samples, size_t count);
