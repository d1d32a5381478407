/* recording.h - a sound file as blocks of 8 kHz samples without DC, each channel apart. */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "gateway/base/fault.h"

enum { RECORDING_CHANNELS_MAX = 32, RECORDING_BLOCK = 800 };

struct recording;

/* "-" is standard input. */
enum smc_err recording_open(const char *path, struct recording **out, struct fault *fault);
void recording_close(struct recording *recording);
unsigned recording_channels(const struct recording *recording);

/* Fills a row for each channel and returns the samples in each: 0 at the end. */
size_t recording_read(struct recording *recording, int16_t (*rows)[RECORDING_BLOCK]);
/* Why the end came early, or NULL. */
const char *recording_error(const struct recording *recording);
