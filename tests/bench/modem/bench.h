/* bench.h - the parts of the receiver's benchmark. Each prints its figures and their verdicts. */
#pragma once
#include "tests/unit/dsp/recording.h"
#include "tests/unit/dsp/trial.h"

struct bench {
    const char *plot_path;
    const struct recording *recordings; /* NULL when they are absent */
    size_t recording_count;
    unsigned missed, skipped;
};

void bench_sensitivity(struct bench *bench);
void bench_impairments(struct bench *bench);
void bench_wrong_frames(struct bench *bench);
void bench_repeats(struct bench *bench);
void bench_wrong_merges(struct bench *bench);
void bench_short_parts(struct bench *bench);
void bench_speech(struct bench *bench);
void bench_cpu(struct bench *bench);

/* Prints a line that ends in "met" or "MISSED". */
__attribute__((format(printf, 3, 4))) void bench_verdict(struct bench *bench, bool met,
                                                         const char *format, ...);
void bench_skip(struct bench *bench, const char *why);
