/* search.h - reads one burst: a Viterbi search, a bit a step, over the likeliest few paths.
 * It never looks at the checksum. */
#pragma once
#include "dsp/rx/path.h"

enum { SEARCH_PATHS_MAX = 6, SEARCH_SLIPS = 12 };

enum search_outcome {
    SEARCH_GOING,
    SEARCH_COMPLETE, /* as many bytes as the length calls for */
    SEARCH_LOST,     /* the carrier went, or the bytes stopped */
};

struct search {
    struct path_context context;
    const struct mixer *mixer;
    struct path generations[2][SEARCH_PATHS_MAX]; /* each with the best first */
    struct path slipped[SEARCH_SLIPS];
    unsigned generation;
    unsigned count;
    float usual_misfit;             /* the score that a bit loses on this line */
    uint8_t bytes[MODEM_FRAME_MAX]; /* on which all paths agree */
    size_t len;
};

void search_begin(struct search *search, const struct mixer *mixer, const struct leader *leader);
/* Once this says anything but SEARCH_GOING, `bytes` is final and only search_begin may follow. */
enum search_outcome search_feed(struct search *search, const struct block *block,
                                float noise_power);
const struct path *search_best(const struct search *search);
/* After SEARCH_COMPLETE: whether other readings were too likely for the bytes to be trusted. */
bool search_in_doubt(const struct search *search);
/* The same, whether the phase broke more than once although the line is clear. */
bool search_met_breaks(const struct search *search);
/* How many samples before the end of the last block the last stop bit or the carrier ended. */
unsigned search_samples_since_end(const struct search *search);
