#include "channels/sim/recording.h"

#include <stdlib.h>

#include "channels/sim/wav.h"
#include "gateway/base/memory.h"

enum { RATE_HZ = 8000, SAMPLES_MAX = 60 * RATE_HZ, FRAMES_MAX = 200 };

struct recording {
    bool outgoing;
    json_t *frames;
    size_t count;
    int16_t samples[SAMPLES_MAX];
};

struct recording *recording_new(bool outgoing)
{
    struct recording *recording = MEMORY_NEW(struct recording);
    recording->outgoing = outgoing;
    recording->frames = json_array();
    return recording;
}

void recording_free(struct recording *recording)
{
    if (recording)
        json_decref(recording->frames);
    free(recording);
}

void recording_add_audio(struct recording *recording, const int16_t *heard, const int16_t *said,
                         size_t count)
{
    for (size_t i = 0; recording && i < count && recording->count < SAMPLES_MAX; i++) {
        int sum = heard[i] + said[i];
        sum = sum > INT16_MAX ? INT16_MAX : sum;
        recording->samples[recording->count++] = (int16_t)(sum < INT16_MIN ? INT16_MIN : sum);
    }
}

void recording_add_frame(struct recording *recording, const struct link_frame *frame)
{
    if (!recording || json_array_size(recording->frames) == FRAMES_MAX)
        return;
    struct writer hex = { 0 };
    writer_hex(&hex, frame->bytes, frame->len);
    json_array_append_new(recording->frames,
                          json_pack("{s:f, s:s, s:s, s:b, s:s}", "time",
                                    (double)frame->at_samples / RATE_HZ, "sender",
                                    frame->sent ? "phone" : "centre", "type", frame->type, "ok",
                                    frame->ok, "hex", writer_string(&hex)));
    writer_free(&hex);
}

json_t *recording_json(const struct recording *recording)
{
    return json_pack("{s:s, s:f, s:O}", "direction", recording->outgoing ? "out" : "in", "seconds",
                     (double)recording->count / RATE_HZ, "frames", recording->frames);
}

void recording_wav(const struct recording *recording, struct writer *out)
{
    wav_write(recording->samples, recording->count, out);
}
