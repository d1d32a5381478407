#include "tests/unit/dsp/recording.h"

#include <jansson.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/hex.h"
#include "gateway/base/memory.h"

static json_t *of_side(json_t *call, const char *key, size_t side)
{
    return json_object_get(json_object_get(call, key), side == 0 ? "phone" : "centre");
}

static bool load_audio(struct recording *recording, const char *folder, const char *name)
{
    char *path = memory_format("%s/%s", folder, name);
    SF_INFO info = { 0 };
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    free(path);
    if (!file)
        return false;
    recording->count = (size_t)sf_read_short(file, recording->samples, RECORDING_SAMPLES_MAX);
    sf_close(file);
    return info.frames <= RECORDING_SAMPLES_MAX;
}

static bool load_frames(struct recording *recording, json_t *frames, json_t *starts_ms)
{
    recording->frame_count = json_array_size(frames);
    if (recording->frame_count > RECORDING_FRAMES_MAX)
        return false;
    for (size_t i = 0; i < recording->frame_count; i++) {
        struct modem_frame *frame = &recording->frames[i];
        struct writer bytes = WRITER_OVER(frame->bytes, sizeof frame->bytes);
        struct fault fault;
        if (hex_decode(json_string_value(json_array_get(frames, i)), &bytes, &fault) != SMC_OK)
            return false;
        frame->len = bytes.len;
        frame->start_sample = 8 * (uint64_t)json_integer_value(json_array_get(starts_ms, i));
    }
    return true;
}

struct recording *recording_load_all(const char *folder, size_t *count)
{
    char *path = memory_format("%s/manifest.json", folder);
    json_t *manifest = json_load_file(path, 0, NULL);
    free(path);
    json_t *calls = json_object_get(manifest, "recordings");
    *count = RECORDING_SIDES * json_array_size(calls);
    struct recording *all = *count > 0 ? memory_zeroed(*count, sizeof *all) : NULL;
    for (size_t i = 0; all && i < *count; i++) {
        json_t *call = json_array_get(calls, i / RECORDING_SIDES);
        size_t side = i % RECORDING_SIDES;
        if (!load_audio(&all[i], folder, json_string_value(of_side(call, "files", side))) ||
            !load_frames(&all[i], of_side(call, "frames", side), of_side(call, "start_ms", side))) {
            free(all);
            all = NULL;
        }
    }
    json_decref(manifest);
    return all;
}

size_t recording_find(const struct recording *recording, size_t first,
                      const struct modem_frame *frame)
{
    for (size_t i = first; i < recording->frame_count; i++)
        if (recording->frames[i].len == frame->len &&
            memcmp(recording->frames[i].bytes, frame->bytes, frame->len) == 0)
            return i;
    return recording->frame_count;
}
