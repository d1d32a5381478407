/* answer_tone.h - hears a fax machine answer: its 2100 Hz tone, or the flags of its first frame. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct answer_tone;

struct answer_tone *answer_tone_new(void);
void answer_tone_free(struct answer_tone *tone);
/* True from the block in which it is recognised. */
bool answer_tone_heard(struct answer_tone *tone, const int16_t *samples, size_t count);
