/* reception.h - counts the packets that came and those that did not, and measures their jitter
 * (RFC 3550 6.4.1). No I/O or clock. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* It starts as zeros. A run is the packets of one source with one series of sequence numbers. */
struct reception {
    uint32_t expected, received; /* in the whole call; a duplicate counts once */
    uint32_t lost_before_run;
    uint32_t ssrc;
    uint32_t highest; /* sequence number, with the times that it has wrapped in its upper half */
    uint32_t run_length;
    uint64_t seen; /* bit n: highest - n has come */
    float jitter;  /* in samples */
    bool timed;
    uint32_t transit;
};

void reception_count(struct reception *reception, uint32_t ssrc, uint16_t sequence);
/* For audio only: all the packets of a telephone-event have one timestamp. */
void reception_time(struct reception *reception, uint32_t timestamp, int64_t arrived_us);
uint32_t reception_lost(const struct reception *reception);
