/* copy.h - one damaged burst, read again from the history as soft bits: every bit time on the line,
 * start and stop bits and holes included, with the odds that it was a mark. */
#pragma once
#include "dsp/combine/timing.h"
#include "dsp/rx/carrier.h"

enum {
    COPY_BITS_MAX = TIMING_BITS_MAX,
    COPY_UNITS_PER_NAT = 4,
    COPY_SUSPECT = 3 * COPY_UNITS_PER_NAT, /* the most for a bit that may be concealment */
    COPY_SURE = 4 * COPY_UNITS_PER_NAT,
};

struct copy {
    int8_t odds[COPY_BITS_MAX];  /* above 0 for a mark, 0 in a hole */
    bool unheard[COPY_BITS_MAX]; /* in a hole, or perhaps concealment */
    size_t count;
    enum modem_standard standard;
    float noise_power; /* as in struct carrier */
    bool is_clean_fsk; /* it fits so well that it came from a modem, leader or no leader */
};

/* `standard` is NULL when no leader has shown it. False if the burst holds no characters, but only
 * marks, a seizure or nothing. */
bool copy_read(struct copy *copy, const int16_t *samples, size_t count,
               const struct carrier *carrier, const enum modem_standard *standard);
