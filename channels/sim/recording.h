/* recording.h - the sound and the frames of one call, up to a minute of it.
 * The functions that add to a recording, and recording_free, do nothing when given NULL. */
#pragma once
#include <jansson.h>

#include "channels/link/link.h"

struct recording;

struct recording *recording_new(bool outgoing);
void recording_free(struct recording *recording);

/* Mixes the two directions. */
void recording_add_audio(struct recording *recording, const int16_t *heard, const int16_t *said,
                         size_t count);
void recording_add_frame(struct recording *recording, const struct link_frame *frame);

/* `direction`, `seconds` and `frames`. */
json_t *recording_json(const struct recording *recording);
/* As wav_write. */
void recording_wav(const struct recording *recording, struct writer *out);
