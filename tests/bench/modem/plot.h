/* plot.h - frame success against SNR, as SVG. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

enum { PLOT_SNR_MIN_DB = -4, PLOT_SNR_MAX_DB = 16, CURVE_POINTS_MAX = 48 };

struct curve {
    struct {
        float snr_db, success;
    } points[CURVE_POINTS_MAX];
    size_t count;
};

struct comparison {
    const char *name;
    struct curve ours, spandsp;
};

/* At most three comparisons. False, with errno, if the file cannot be written. */
bool plot_write(const char *path, const struct comparison *comparisons, size_t count);
