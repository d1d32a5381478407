/* clip.h - from a sound file of any rate and level to speech fit for a telephone line. */
#pragma once
#include "channels/link/rendition.h"
#include "gateway/base/fault.h"

/* Mono, low-passed to 8 kHz, without silence at its ends, and scaled to level_dbm0.
 * SMC_ERR_TOO_LONG past samples_max. A fault's detail is worded to follow "the engine wrote". */
enum smc_err clip_read(const char *path, size_t samples_max, int level_dbm0, struct clip *out,
                       struct fault *fault);
void clip_free(struct clip *clip);
