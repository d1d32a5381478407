/* activity.h - whether somebody is talking, told from the level above the line's own noise. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct activity {           /* zeroed at first */
    uint32_t talk_samples;  /* in all */
    uint32_t quiet_samples; /* since the last talk, or the start */
    float noise_power, energy;
    uint32_t measured;
};

void activity_feed(struct activity *activity, const int16_t *samples, size_t count);
