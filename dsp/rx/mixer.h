/* mixer.h - one block of each standard's tones, taken at the middle of each sample. */
#pragma once
#include "dsp/fsk.h"
#include "dsp/rx/block.h"
#include "dsp/rx/vector.h"

enum { MIXER_STANDARDS = MODEM_BELL202 + 1 };

struct mixer {
    float mark_cos[BLOCK_SAMPLES], mark_sin[BLOCK_SAMPLES];
    /* What a sample's two parts add to (space re, space im, mark re, mark im). */
    vec4 from_re[BLOCK_SAMPLES], from_im[BLOCK_SAMPLES];
    /* A block holds whole cycles of both tones (1), or half a cycle more (-1). */
    float block_sign;
    float mark;  /* in radians a sample */
    float shift; /* mark less space, in radians a sample */
};

/* Indexed by standard, and shared by all receivers and threads. */
const struct mixer *mixer_table(void);
