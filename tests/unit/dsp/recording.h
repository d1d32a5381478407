/* recording.h - the calls that Asterisk made, and the frames that each side sent. */
#pragma once
#include "dsp/modem.h"

enum { RECORDING_SAMPLES_MAX = 6 * MODEM_RATE_HZ, RECORDING_FRAMES_MAX = 8, RECORDING_SIDES = 2 };

#define RECORDING_LEVEL_DBM0 (-13.2f)

struct recording {
    int16_t samples[RECORDING_SAMPLES_MAX];
    size_t count;
    struct modem_frame frames[RECORDING_FRAMES_MAX]; /* bytes, len and start_sample */
    size_t frame_count;
};

/* Both sides of every call, one after the other, to be freed. NULL if they cannot be read. */
struct recording *recording_load_all(const char *folder, size_t *count);
/* The index of the first frame from `first` on with these bytes, or frame_count. */
size_t recording_find(const struct recording *recording, size_t first,
                      const struct modem_frame *frame);
