#include "tests/bench/modem/plot.h"

#include <stdio.h>

#include "gateway/base/memory.h"

enum { WIDTH = 760, HEIGHT = 400, LEFT = 64, RIGHT = 740, TOP = 64, BOTTOM = 344 };

static const char *const colours[] = { "#0072b2", "#d55e00", "#009e73" };

static double x_of(double snr_db)
{
    return LEFT + (snr_db - PLOT_SNR_MIN_DB) * (RIGHT - LEFT) / (PLOT_SNR_MAX_DB - PLOT_SNR_MIN_DB);
}

static double y_of(double success)
{
    return BOTTOM - success * (BOTTOM - TOP);
}

static void write_label(FILE *out, double x, double y, const char *anchor, const char *text)
{
    fprintf(out, "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"%s\">%s</text>\n", x, y, anchor, text);
}

static void write_axes(FILE *out)
{
    char label[16];
    for (int snr_db = PLOT_SNR_MIN_DB; snr_db <= PLOT_SNR_MAX_DB; snr_db += 2) {
        fprintf(out, "<path d=\"M%.1f %dV%d\" stroke=\"#e4e4e4\"/>\n", x_of(snr_db), TOP, BOTTOM);
        snprintf(label, sizeof label, "%d", snr_db);
        write_label(out, x_of(snr_db), BOTTOM + 18, "middle", label);
    }
    for (int percent = 0; percent <= 100; percent += 10) {
        double y = y_of(percent / 100.0);
        fprintf(out, "<path d=\"M%d %.1fH%d\" stroke=\"%s\"/>\n", LEFT, y, RIGHT,
                percent == 90 ? "#888" : "#e4e4e4");
        snprintf(label, sizeof label, "%d%%", percent);
        write_label(out, LEFT - 8, y + 4, "end", label);
    }
    write_label(out, (LEFT + RIGHT) / 2.0, HEIGHT - 14, "middle", "SNR over 0 to 4 kHz, in dB");
    write_label(out, LEFT, 24, "start",
                "<tspan font-weight=\"bold\">Frames received whole</tspan> on a simulated line. "
                "Solid: smcgw. Dashed: spandsp.");
}

static void write_curve(FILE *out, const struct curve *curve, const char *colour,
                        const char *dashes)
{
    fprintf(out, "<polyline fill=\"none\" stroke=\"%s\" stroke-width=\"2\" stroke-dasharray=\"%s\"",
            colour, dashes);
    fputs(" points=\"", out);
    for (size_t i = 0; i < curve->count; i++)
        fprintf(out, "%.1f,%.1f ", x_of(curve->points[i].snr_db), y_of(curve->points[i].success));
    fputs("\"/>\n", out);
}

bool plot_write(const char *path, const struct comparison *comparisons, size_t count)
{
    FILE *out = fopen(path, "w");
    if (!out)
        return false;
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" fill=\"#222\" "
            "font-family=\"sans-serif\" font-size=\"13\">\n"
            "<title>Frame success against SNR</title>\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            WIDTH, HEIGHT);
    write_axes(out);
    for (size_t i = 0; i < count && i < COUNT_OF(colours); i++) {
        double key = LEFT + 220.0 * (double)i;
        write_curve(out, &comparisons[i].ours, colours[i], "none");
        write_curve(out, &comparisons[i].spandsp, colours[i], "6 4");
        fprintf(out, "<path d=\"M%.0f 43h22\" stroke=\"%s\" stroke-width=\"3\"/>\n", key,
                colours[i]);
        write_label(out, key + 28, 47, "start", comparisons[i].name);
    }
    fputs("</svg>\n", out);
    return fclose(out) == 0;
}
