#include "channels/worker/record/recording_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "gateway/base/memory.h"

static int is_recording(const struct dirent *entry)
{
    return fnmatch(RECORDING_PREFIX "[0-9]*Z-*.wav", entry->d_name, 0) == 0;
}

static void delete_oldest(int folder, int64_t keep_bytes)
{
    struct dirent **entries;
    int count = scandirat(folder, ".", &entries, is_recording, alphasort);
    if (count < 0)
        return;
    while (count-- > 0) {
        struct stat file;
        if (fstatat(folder, entries[count]->d_name, &file, 0) == 0 &&
            (keep_bytes -= file.st_size) < 0)
            unlinkat(folder, entries[count]->d_name, 0);
        free(entries[count]);
    }
    free((void *)entries);
}

static enum smc_err write_wav(int folder, const char *name, const int16_t *frames, size_t count,
                              struct fault *fault)
{
    int fd = openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (fd < 0)
        return fault_set(fault, SMC_ERR_SYSTEM, "recording.folder", "%s: %s", name,
                         strerror(errno));
    SF_INFO info = { .samplerate = 8000,
                     .channels = 2,
                     .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16 };
    SNDFILE *sound = sf_open_fd(fd, SFM_WRITE, &info, SF_FALSE);
    enum smc_err err = SMC_OK;
    if (!sound || sf_writef_short(sound, frames, (sf_count_t)count) != (sf_count_t)count)
        err = fault_set(fault, SMC_ERR_SYSTEM, "recording.folder", "%s: %s", name,
                        sf_strerror(sound));
    if (sound)
        sf_close(sound);
    close(fd);
    return err;
}

enum smc_err recording_folder_add(const struct config *config, const char *name,
                                  const int16_t *frames, size_t count, struct fault *fault)
{
    const char *setting = config->recording.folder;
    char *path = *setting == '/' || !*config->dir ? memory_text(setting)
                                                  : memory_format("%s/%s", config->dir, setting);
    mkdir(path, 0700);
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    enum smc_err err;
    if (folder < 0) {
        err = fault_set(fault, SMC_ERR_SYSTEM, "recording.folder", "%s: %s", path, strerror(errno));
    } else {
        err = write_wav(folder, name, frames, count, fault);
        delete_oldest(folder, (int64_t)config->recording.total_mb * 1000 * 1000);
        close(folder);
    }
    free(path);
    return err;
}
