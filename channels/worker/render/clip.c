#include "channels/worker/render/clip.h"

#include <sndfile.h>
#include <soxr.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/level.h"
#include "gateway/base/memory.h"

enum { RATE_HZ = 8000, RATE_MAX_HZ = 192000, CHANNELS_MAX = 2 };
enum { CHUNK_FRAMES = 2048, WINDOW_SAMPLES = 160, PEAK_MAX = 30000 };

#define HEADROOM 0.7f    /* for the filter's overshoot */
#define SILENT_RMS 10.0f /* about -64 dBm0 */

struct source {
    SNDFILE *file;
    int channels;
    float frames[CHUNK_FRAMES * CHANNELS_MAX];
};

static size_t supply(void *arg, soxr_in_t *data, size_t wanted)
{
    struct source *source = arg;
    sf_count_t count = sf_readf_float(source->file, source->frames, (sf_count_t)wanted);
    for (sf_count_t i = 0; i < count; i++) {
        const float *frame = &source->frames[i * source->channels];
        source->frames[i] = HEADROOM * (frame[0] + frame[source->channels - 1]) / 2;
    }
    *data = source->frames;
    return (size_t)count;
}

static struct clip resample(SNDFILE *file, const SF_INFO *info, size_t count)
{
    struct source source = { .file = file, .channels = info->channels };
    struct clip clip = { .samples = memory_zeroed(count + 1, sizeof(int16_t)) };
    soxr_io_spec_t formats = soxr_io_spec(SOXR_FLOAT32_I, SOXR_INT16_I);
    formats.flags |= SOXR_NO_DITHER;
    soxr_t resampler =
        memory_checked(soxr_create(info->samplerate, RATE_HZ, 1, NULL, &formats, NULL, NULL));
    soxr_set_input_fn(resampler, supply, &source, CHUNK_FRAMES);
    clip.count = soxr_output(resampler, clip.samples, count);
    soxr_delete(resampler);
    return clip;
}

static float window_power(const int16_t *samples)
{
    float energy = 0;
    for (size_t i = 0; i < WINDOW_SAMPLES; i++)
        energy += (float)samples[i] * (float)samples[i];
    return energy / WINDOW_SAMPLES;
}

static void trim(struct clip *clip)
{
    size_t first = 0, end = clip->count - clip->count % WINDOW_SAMPLES;
    while (first < end && window_power(clip->samples + first) < SILENT_RMS * SILENT_RMS)
        first += WINDOW_SAMPLES;
    while (first < end &&
           window_power(clip->samples + end - WINDOW_SAMPLES) < SILENT_RMS * SILENT_RMS)
        end -= WINDOW_SAMPLES;
    clip->count = end - first;
    memmove(clip->samples, clip->samples + first, clip->count * sizeof(int16_t));
}

/* Pauses, 30 dB or more below the loudest moment, do not count. */
static float speaking_rms(const struct clip *clip)
{
    float loudest = 0, total = 0, windows = 0;
    for (size_t at = 0; at < clip->count; at += WINDOW_SAMPLES)
        loudest = fmaxf(loudest, window_power(clip->samples + at));
    for (size_t at = 0; at < clip->count; at += WINDOW_SAMPLES) {
        float power = window_power(clip->samples + at);
        if (power > loudest / 1000) {
            total += power;
            windows++;
        }
    }
    return sqrtf(total / windows);
}

static void set_level(struct clip *clip, int level_dbm0)
{
    float peak = 1;
    for (size_t i = 0; i < clip->count; i++)
        peak = fmaxf(peak, fabsf((float)clip->samples[i]));
    float wanted_rms = level_peak((float)level_dbm0) / sqrtf(2);
    float gain = fminf(wanted_rms / speaking_rms(clip), PEAK_MAX / peak);
    for (size_t i = 0; i < clip->count; i++)
        clip->samples[i] = level_sample(gain * (float)clip->samples[i]);
}

static enum smc_err convert(SNDFILE *file, const SF_INFO *info, size_t samples_max,
                            struct clip *out, struct fault *fault)
{
    if (info->samplerate < RATE_HZ || info->samplerate > RATE_MAX_HZ ||
        info->channels > CHANNELS_MAX)
        return fault_set(fault, SMC_ERR_INVALID, NULL,
                         "%d channels at %d Hz, not one or two at 8 to 192 kHz", info->channels,
                         info->samplerate);
    double count = (double)info->frames * RATE_HZ / info->samplerate;
    if (count > (double)samples_max)
        return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "%.0f s of speech, and a call holds %zu s",
                         count / RATE_HZ, samples_max / RATE_HZ);
    *out = resample(file, info, (size_t)count);
    trim(out);
    if (out->count > 0)
        return SMC_OK;
    clip_free(out);
    return fault_set(fault, SMC_ERR_INVALID, NULL, "only silence");
}

enum smc_err clip_read(const char *path, size_t samples_max, int level_dbm0, struct clip *out,
                       struct fault *fault)
{
    SF_INFO info = { 0 };
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    if (!file)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "no sound file");
    enum smc_err err = convert(file, &info, samples_max, out, fault);
    sf_close(file);
    if (!err)
        set_level(out, level_dbm0);
    return err;
}

void clip_free(struct clip *clip)
{
    free(clip->samples);
    *clip = (struct clip){ 0 };
}
