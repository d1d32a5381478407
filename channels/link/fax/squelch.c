#include "channels/link/fax/squelch.h"

#include <string.h>

/* Samples two apart: V.21's 1650 and 1850 Hz and the 2100 Hz tone correlate at -0.85 or less, and
 * a line's noise at 0 to -0.25. */
#define TONE_CORRELATION (-0.6f)
#define IMAGE_LEAST_SHARE 0.1f /* of the power of the frames that announced it */

void squelch_apply(struct squelch *squelch, int16_t *samples, size_t count)
{
    float power = 0, correlation = 0;
    for (size_t i = 2; i < count; i++) {
        power += (float)samples[i] * (float)samples[i] / (float)count;
        correlation += (float)samples[i] * (float)samples[i - 2] / (float)count;
    }
    if (correlation < TONE_CORRELATION * power)
        squelch->signal_power += (power - squelch->signal_power) / 8;
    else if (!squelch->expects_image || squelch->signal_power == 0 ||
             power < IMAGE_LEAST_SHARE * squelch->signal_power)
        memset(samples, 0, count * sizeof *samples);
}
