#include "channels/decode/recording.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include <sndfile.h>
#include <soxr.h>

#include "dsp/level.h"
#include "dsp/modem.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { RATE_MIN_HZ = 5000, RATE_MAX_HZ = 768000, READ_FRAMES = 4096 };

#define DC_TRACKING 0.02f /* a corner near 25 Hz */

struct recording {
    int fd;
    SNDFILE *file;
    SF_INFO info;
    soxr_t resampler;
    float *read, *resampled;
    float dc[RECORDING_CHANNELS_MAX];
};

/* Telephone systems write these with no header, at 8 kHz. */
static SF_INFO headerless_format(const char *path)
{
    static const struct {
        const char *extension;
        int encoding;
    } formats[] = {
        { ".al", SF_FORMAT_ALAW },   { ".alaw", SF_FORMAT_ALAW },  { ".ul", SF_FORMAT_ULAW },
        { ".ulaw", SF_FORMAT_ULAW }, { ".sln", SF_FORMAT_PCM_16 },
    };
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < COUNT_OF(formats); i++)
        if (strcasecmp(extension, formats[i].extension) == 0)
            return (SF_INFO){ .samplerate = MODEM_RATE_HZ,
                              .channels = 1,
                              .format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | formats[i].encoding };
    return (SF_INFO){ 0 };
}

/* A recorder that was killed leaves a WAV header which counts no samples. Read on regardless. */
static void reopen_unfinished(struct recording *r)
{
    struct stat status;
    sf_count_t start = lseek(r->fd, 0, SEEK_CUR);
    int container = r->info.format & SF_FORMAT_TYPEMASK;
    if (r->info.frames > 0 || (container != SF_FORMAT_WAV && container != SF_FORMAT_WAVEX) ||
        start < 0 || fstat(r->fd, &status) != 0 || status.st_size <= start)
        return;
    sf_close(r->file);
    r->info.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (r->info.format & SF_FORMAT_SUBMASK);
    lseek(r->fd, 0, SEEK_SET);
    r->file = sf_open_fd(r->fd, SFM_READ, &r->info, SF_FALSE);
    if (r->file) {
        sf_command(r->file, SFC_SET_RAW_START_OFFSET, &start, sizeof start);
        sf_seek(r->file, 0, SEEK_SET);
    }
}

static size_t supply(void *arg, soxr_in_t *data, size_t wanted)
{
    struct recording *r = arg;
    sf_count_t frames = sf_readf_float(r->file, r->read, (sf_count_t)wanted);
    for (sf_count_t i = 0; i < frames * r->info.channels; i++)
        r->read[i] = isnan(r->read[i]) ? 0 : fmaxf(-1, fminf(1, r->read[i]));
    *data = r->read;
    return frames > 0 ? (size_t)frames : 0;
}

static enum smc_err start(struct recording *r, const char *path, struct fault *fault)
{
    r->fd = text_equal(path, "-") ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (r->fd < 0)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "%s", strerror(errno));
    r->info = headerless_format(path);
    r->file = sf_open_fd(r->fd, SFM_READ, &r->info, SF_FALSE);
    if (r->file)
        reopen_unfinished(r);
    if (!r->file)
        return fault_set(fault, SMC_ERR_INVALID, NULL, "not a readable sound file: %s",
                         sf_strerror(NULL));
    if (r->info.channels > RECORDING_CHANNELS_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, NULL, "it has %d channels; the limit is %d",
                         r->info.channels, RECORDING_CHANNELS_MAX);
    if (r->info.samplerate < RATE_MIN_HZ || r->info.samplerate > RATE_MAX_HZ)
        return fault_set(fault, SMC_ERR_UNSUPPORTED, NULL, "its rate is %d Hz, not %d to %d Hz",
                         r->info.samplerate, RATE_MIN_HZ, RATE_MAX_HZ);

    unsigned channels = recording_channels(r);
    r->read = memory_zeroed(READ_FRAMES * channels, sizeof(float));
    r->resampled = memory_zeroed(RECORDING_BLOCK * channels, sizeof(float));
    r->resampler = memory_checked(
        soxr_create(r->info.samplerate, MODEM_RATE_HZ, channels, NULL, NULL, NULL, NULL));
    soxr_set_input_fn(r->resampler, supply, r, READ_FRAMES);
    return SMC_OK;
}

enum smc_err recording_open(const char *path, struct recording **out, struct fault *fault)
{
    struct recording *recording = MEMORY_NEW(struct recording);
    enum smc_err err = start(recording, path, fault);
    if (err == SMC_OK)
        *out = recording;
    else
        recording_close(recording);
    return err;
}

void recording_close(struct recording *recording)
{
    soxr_delete(recording->resampler);
    if (recording->file)
        sf_close(recording->file);
    if (recording->fd >= 0)
        close(recording->fd);
    free(recording->read);
    free(recording->resampled);
    free(recording);
}

unsigned recording_channels(const struct recording *recording)
{
    return (unsigned)recording->info.channels;
}

size_t recording_read(struct recording *recording, int16_t (*rows)[RECORDING_BLOCK])
{
    size_t count = soxr_output(recording->resampler, recording->resampled, RECORDING_BLOCK);
    unsigned channels = recording_channels(recording);
    for (unsigned channel = 0; channel < channels; channel++) {
        float *dc = &recording->dc[channel];
        for (size_t i = 0; i < count; i++) {
            float sample = recording->resampled[i * channels + channel] * 32768 - *dc;
            *dc += DC_TRACKING * sample;
            rows[channel][i] = level_sample(sample);
        }
    }
    return count;
}

const char *recording_error(const struct recording *recording)
{
    return sf_error(recording->file) ? sf_strerror(recording->file) : NULL;
}
