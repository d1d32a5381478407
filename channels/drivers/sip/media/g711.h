/* g711.h - blocks of G.711. The tables are made from spandsp's functions at first use. */
#pragma once
#include <stddef.h>

#include "channels/drivers/sip/media/terms.h"

void g711_expand(enum g711_law law, const uint8_t *codes, int16_t *samples, size_t count);
void g711_compress(enum g711_law law, const int16_t *samples, uint8_t *codes, size_t count);
