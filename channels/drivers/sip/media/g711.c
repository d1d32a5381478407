#include "channels/drivers/sip/media/g711.h"

#include <pthread.h>

#include <spandsp/telephony.h>

#include <spandsp/bit_operations.h>
#include <spandsp/g711.h>

enum { UNUSED_BITS = 2 }; /* G.711 takes 14 bits at most */

static int16_t expanded[2][UINT8_MAX + 1];
static uint8_t compressed[2][(UINT16_MAX + 1) >> UNUSED_BITS];
static pthread_once_t once = PTHREAD_ONCE_INIT;

static void make_tables(void)
{
    for (int code = 0; code <= UINT8_MAX; code++) {
        expanded[LAW_A][code] = alaw_to_linear((uint8_t)code);
        expanded[LAW_MU][code] = ulaw_to_linear((uint8_t)code);
    }
    for (size_t i = 0; i < sizeof *compressed; i++) {
        compressed[LAW_A][i] = linear_to_alaw((int16_t)(i << UNUSED_BITS));
        compressed[LAW_MU][i] = linear_to_ulaw((int16_t)(i << UNUSED_BITS));
    }
}

void g711_expand(enum g711_law law, const uint8_t *codes, int16_t *samples, size_t count)
{
    pthread_once(&once, make_tables);
    for (size_t i = 0; i < count; i++)
        samples[i] = expanded[law][codes[i]];
}

void g711_compress(enum g711_law law, const int16_t *samples, uint8_t *codes, size_t count)
{
    pthread_once(&once, make_tables);
    for (size_t i = 0; i < count; i++)
        codes[i] = compressed[law][(uint16_t)samples[i] >> UNUSED_BITS];
}
