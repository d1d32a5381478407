/* recording_folder.h - the folder of recordings, kept within its size. It blocks. */
#pragma once
#include "gateway/config/config.h"

/* Only files named so are ever deleted. The rest of a name sorts by time. */
#define RECORDING_PREFIX "call-"

/* frames holds count pairs of samples. */
enum smc_err recording_folder_add(const struct config *config, const char *name,
                                  const int16_t *frames, size_t count, struct fault *fault);
