#include "channels/drivers/sip/media/reception.h"

#include <stdlib.h>

enum {
    DROPOUT_MAX = 500,  /* packets; further on, the sequence has restarted */
    MISORDER_MAX = 100, /* and likewise further back (RFC 3550 A.1) */
    WINDOW = 64,
    US_PER_SAMPLE = 125,
    JUMP = 8000, /* samples; a larger change of transit time is a jump of either clock */
};

uint32_t reception_lost(const struct reception *reception)
{
    return reception->expected - reception->received;
}

void reception_count(struct reception *reception, uint32_t ssrc, uint16_t sequence)
{
    int ahead = (int16_t)(sequence - reception->highest);

    if (!reception->expected || ssrc != reception->ssrc || ahead > DROPOUT_MAX ||
        ahead <= -MISORDER_MAX) {
        reception->lost_before_run = reception_lost(reception);
        reception->ssrc = ssrc;
        reception->highest = sequence - 1U;
        reception->run_length = 0;
        reception->timed = false;
        ahead = 1;
    }
    if (ahead > 0) {
        reception->highest += (uint32_t)ahead;
        reception->expected += (uint32_t)ahead;
        reception->run_length += (uint32_t)ahead;
        reception->seen = ahead < WINDOW ? reception->seen << ahead : 0;
        ahead = 0;
    }
    if (-ahead >= WINDOW || (uint32_t)-ahead >= reception->run_length ||
        reception->seen >> -ahead & 1)
        return;
    reception->seen |= UINT64_C(1) << -ahead;
    reception->received++;
}

void reception_time(struct reception *reception, uint32_t timestamp, int64_t arrived_us)
{
    uint32_t transit = (uint32_t)(arrived_us / US_PER_SAMPLE) - timestamp;
    long long change = llabs((int32_t)(transit - reception->transit));

    if (reception->timed && change < JUMP)
        reception->jitter += ((float)change - reception->jitter) / 16;
    reception->transit = transit;
    reception->timed = true;
}
