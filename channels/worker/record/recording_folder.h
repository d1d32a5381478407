/* recording_folder.h - writes a recording, and deletes the oldest to keep the folder within its
 * size limit. It waits for the disk, so it is not for the event loop. */
#pragma once
#include "gateway/config/config.h"

/* Only files with this prefix are ever deleted. The rest of a name sorts by time. */
#define RECORDING_PREFIX "call-"

/* frames holds count pairs of samples. */
enum smc_err recording_folder_add(const struct config *config, const char *name,
                                  const int16_t *frames, size_t count, struct fault *fault);
