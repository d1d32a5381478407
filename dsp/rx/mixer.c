#include "dsp/rx/mixer.h"

#include <pthread.h>

static struct mixer table[MIXER_STANDARDS];

static void fill(struct mixer *mixer, enum modem_standard standard)
{
    double space = 2 * M_PI * fsk_tone_hz(standard, FSK_SPACE) / MODEM_RATE_HZ;
    double mark = 2 * M_PI * fsk_tone_hz(standard, FSK_MARK) / MODEM_RATE_HZ;
    for (int i = 0; i < BLOCK_SAMPLES; i++) {
        double time = i + 0.5;
        float space_cos = (float)cos(space * time), space_sin = (float)sin(space * time);
        float mark_cos = (float)cos(mark * time), mark_sin = (float)sin(mark * time);
        mixer->mark_cos[i] = mark_cos;
        mixer->mark_sin[i] = mark_sin;
        mixer->from_re[i] = (vec4){ space_cos, -space_sin, mark_cos, -mark_sin };
        mixer->from_im[i] = (vec4){ space_sin, space_cos, mark_sin, mark_cos };
    }
    mixer->block_sign = cos(mark * BLOCK_SAMPLES) > 0 ? 1 : -1;
    mixer->mark = (float)mark;
    mixer->shift = (float)(mark - space);
}

static void fill_table(void)
{
    fill(&table[MODEM_V23], MODEM_V23);
    fill(&table[MODEM_BELL202], MODEM_BELL202);
}

const struct mixer *mixer_table(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_table);
    return table;
}
