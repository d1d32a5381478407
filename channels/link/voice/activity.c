#include "channels/link/voice/activity.h"

#include "dsp/level.h"

enum { WINDOW_SAMPLES = 160 };

#define TALK_LEAST_DBM0 (-42.0f)
#define TALK_OVER_NOISE 8.0f /* 9 dB */
/* The estimate of the noise drops at once, as between two words, and rises 10 dB a second. */
#define NOISE_RISE 1.047f

static void judge(struct activity *activity, float power)
{
    float least_peak = level_peak(TALK_LEAST_DBM0);
    float least_noise = least_peak * least_peak / 2 / TALK_OVER_NOISE;
    float risen = activity->noise_power * NOISE_RISE;
    activity->noise_power = fmaxf(least_noise, fminf(risen, power));
    if (power > activity->noise_power * TALK_OVER_NOISE) {
        activity->talk_samples += WINDOW_SAMPLES;
        activity->quiet_samples = 0;
    } else {
        activity->quiet_samples += WINDOW_SAMPLES;
    }
}

void activity_feed(struct activity *activity, const int16_t *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        activity->energy += (float)samples[i] * (float)samples[i];
        if (++activity->measured < WINDOW_SAMPLES)
            continue;
        judge(activity, activity->energy / WINDOW_SAMPLES);
        activity->energy = 0;
        activity->measured = 0;
    }
}
