/* concealment.h - finds where a gateway has hidden a lost packet by playing earlier audio
 * again, perhaps more softly. Honest data can repeat itself too, so this is only a suspicion. */
#pragma once
#include <stdbool.h>

#include "dsp/combine/history.h"

enum { CONCEALMENT_STEP = 16, CONCEALMENT_STEPS = HISTORY_SAMPLES / CONCEALMENT_STEP };

/* Sets one flag for every CONCEALMENT_STEP samples. */
void concealment_find(const int16_t *samples, size_t count, bool suspect[CONCEALMENT_STEPS]);
/* Whether anything in the last `count` samples of the history is suspect, by a stricter test. */
bool concealment_suspected(const struct history *history, size_t count);
