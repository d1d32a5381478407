/* wav.h - a sound file in memory. */
#pragma once
#include "gateway/base/writer.h"

/* 16-bit mono at 8 kHz. out must be an empty, growing writer. */
void wav_write(const int16_t *samples, size_t count, struct writer *out);
