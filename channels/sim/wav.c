#include "channels/sim/wav.h"

#include <sndfile.h>
#include <string.h>

#include "gateway/base/memory.h"

struct memory_file {
    struct writer *bytes;
    sf_count_t position;
};

static sf_count_t file_length(void *arg)
{
    return (sf_count_t)((struct memory_file *)arg)->bytes->len;
}

static sf_count_t file_tell(void *arg)
{
    return ((struct memory_file *)arg)->position;
}

static sf_count_t file_seek(sf_count_t offset, int whence, void *arg)
{
    struct memory_file *file = arg;
    sf_count_t from = whence == SEEK_SET   ? 0
                      : whence == SEEK_CUR ? file->position
                                           : file_length(arg);
    if (from + offset < 0 || from + offset > file_length(arg))
        return -1;
    file->position = from + offset;
    return file->position;
}

/* The library comes back to fill in the header's lengths. */
static sf_count_t file_write(const void *bytes, sf_count_t len, void *arg)
{
    struct memory_file *file = arg;
    sf_count_t behind = file_length(arg) - file->position;
    size_t overwritten = (size_t)(len < behind ? len : behind);
    if (overwritten)
        memcpy(file->bytes->bytes + file->position, bytes, overwritten);
    writer_bytes(file->bytes, (const char *)bytes + overwritten, (size_t)len - overwritten);
    file->position += len;
    return len;
}

void wav_write(const int16_t *samples, size_t count, struct writer *out)
{
    SF_VIRTUAL_IO io = {
        .get_filelen = file_length, .seek = file_seek, .write = file_write, .tell = file_tell
    };
    SF_INFO info = { .samplerate = 8000,
                     .channels = 1,
                     .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16 };
    struct memory_file file = { out, 0 };

    SNDFILE *sound = memory_checked(sf_open_virtual(&io, SFM_WRITE, &info, &file));
    sf_write_short(sound, samples, (sf_count_t)count);
    sf_close(sound);
}
