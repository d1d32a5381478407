#include "dsp/line.h"

#include <stdlib.h>

#include <spandsp/telephony.h>

#include <spandsp/bit_operations.h>
#include <spandsp/g711.h>

#include "dsp/level.h"
#include "dsp/modem.h"

enum { TAPS = 128, HUM_PERIOD = MODEM_RATE_HZ / 50 };

struct line {
    struct line_model model;
    uint64_t random;
    uint64_t now;
    float gain;
    float spare_gaussian; /* they come in pairs */
    float click;
    bool filtered;
    float taps[TAPS];
    float past[2 * TAPS]; /* each sample twice, so that the last TAPS lie in a row */
    float hum[HUM_PERIOD];
    bool losing; /* the packet under way */
    int16_t packet[LINE_PACKET_MAX_SAMPLES];
    int16_t echo[]; /* a ring of echo_delay_samples + 1 */
};

float line_noise_rms(float signal_dbm0, float snr_db)
{
    return level_peak(signal_dbm0 - snr_db) * (float)M_SQRT1_2;
}

/* SplitMix64, giving a value in [0, 1). */
static float uniform(struct line *line)
{
    uint64_t mixed = line->random += 0x9e3779b97f4a7c15u;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9u;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111ebu;
    return (float)(int32_t)(mixed >> 40) * 0x1p-24f;
}

/* Marsaglia's polar method. Call it once a sample. */
static float gaussian(struct line *line)
{
    if (line->now % 2)
        return line->spare_gaussian;
    float x, y, square;
    do {
        x = 2 * uniform(line) - 1;
        y = 2 * uniform(line) - 1;
        square = x * x + y * y;
    } while (square >= 1 || square == 0);
    float scale = sqrtf(-2 * logf(square) / square);
    line->spare_gaussian = y * scale;
    return x * scale;
}

static float gain_at(const struct line_model *model, float hz)
{
    float slope = fmaxf(-0.75f, fminf(0.75f, (hz - 1700) / 800));
    float gain = level_ratio(model->twist_db * slope) /
                 sqrtf((level_ratio(model->twist_db) + level_ratio(-model->twist_db)) / 2);
    if (model->delay_distortion_ms == 0)
        return gain;
    return gain * fmaxf(0, fminf(1, fminf(hz - 200, 3500 - hz) / 200));
}

/* The integral of the parabolic group delay. */
static float lag_cycles_at(const struct line_model *model, float hz)
{
    float offset = (hz - 1800) / 1200;
    return model->delay_distortion_ms * 0.4f * offset * offset * offset +
           hz * LINE_FILTER_DELAY_SAMPLES / MODEM_RATE_HZ;
}

/* By frequency sampling. The taps are stored last first. */
static void design_filter(struct line *line)
{
    for (int bin = 0; bin <= TAPS / 2; bin++) {
        float hz = (float)bin * MODEM_RATE_HZ / TAPS;
        float weight = gain_at(&line->model, hz) * (bin % (TAPS / 2) ? 2.0f : 1.0f) / TAPS;
        float lag = lag_cycles_at(&line->model, hz);
        for (int tap = 0; tap < TAPS; tap++)
            line->taps[TAPS - 1 - tap] +=
                weight * cosf((float)(2 * M_PI) * ((float)(bin * tap % TAPS) / TAPS - lag));
    }
}

static void design_hum(struct line *line)
{
    for (int i = 0; i < HUM_PERIOD; i++)
        for (int harmonic = 1; harmonic <= 9; harmonic += 2)
            line->hum[i] += line->model.hum_peak / (float)harmonic *
                            sinf((float)(2 * M_PI / HUM_PERIOD * harmonic * i));
}

struct line *line_new(const struct line_model *model)
{
    if (model->echo_delay_samples > LINE_ECHO_DELAY_MAX_SAMPLES ||
        model->packet_samples > LINE_PACKET_MAX_SAMPLES)
        return NULL;
    struct line *line = calloc(1, sizeof *line + (model->echo_delay_samples + 1) * sizeof(int16_t));
    if (!line)
        return NULL;
    line->model = *model;
    if (model->packet_samples == 0)
        line->model.packet_samples = MODEM_RATE_HZ / 50;
    line->random = model->seed;
    line->gain = level_ratio(model->gain_db);
    line->filtered = model->twist_db != 0 || model->delay_distortion_ms != 0;
    if (line->filtered)
        design_filter(line);
    if (model->hum_peak != 0)
        design_hum(line);
    return line;
}

void line_free(struct line *line)
{
    free(line);
}

static float filter(struct line *line, float sample)
{
    enum { LANES = 8 }; /* separate sums, which the compiler may vectorise */
    size_t slot = line->now % TAPS;
    line->past[slot] = line->past[slot + TAPS] = sample;
    const float *past = &line->past[slot + 1];
    float sums[LANES] = { 0 }, sum = 0;
    for (int tap = 0; tap < TAPS; tap += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += line->taps[tap + lane] * past[tap + lane];
    for (int lane = 0; lane < LANES; lane++)
        sum += sums[lane];
    return sum;
}

static float echo(struct line *line, int16_t sent)
{
    size_t size = line->model.echo_delay_samples + 1;
    line->echo[line->now % size] = sent;
    return line->model.echo_ratio * (float)line->echo[(line->now + 1) % size];
}

static float click(struct line *line)
{
    line->click = fabsf(line->click) < 1 ? 0 : line->click * -0.5f;
    if (uniform(line) * MODEM_RATE_HZ < line->model.clicks_per_s)
        line->click = copysignf(line->model.click_peak, uniform(line) - 0.5f);
    return line->click;
}

/* Gilbert's model: the chance of losing a packet depends on whether the last was lost. */
static int16_t packetise(struct line *line, int16_t sample)
{
    const struct line_model *model = &line->model;
    size_t at = (size_t)(line->now % model->packet_samples);
    if (at == 0) {
        float chance = model->loss_ratio;
        if (model->loss_run > 1)
            chance =
                line->losing ? 1 - 1 / model->loss_run : chance / (1 - chance) / model->loss_run;
        line->losing = uniform(line) < chance;
    }
    if (line->losing)
        sample = level_sample((float)line->packet[at] * model->concealment_gain);
    return line->packet[at] = sample;
}

static int16_t pass_sample(struct line *line, int16_t far, int16_t near)
{
    const struct line_model *model = &line->model;
    float value = line->gain * (float)far;
    if (line->filtered)
        value = filter(line, value);
    if (model->echo_ratio != 0)
        value += echo(line, near);
    if (model->noise_rms != 0)
        value += model->noise_rms * gaussian(line);
    if (model->hum_peak != 0)
        value += line->hum[line->now % HUM_PERIOD];
    if (model->clicks_per_s != 0)
        value += click(line);
    if (model->clip_peak != 0)
        value = fmaxf(-model->clip_peak, fminf(model->clip_peak, value));
    int16_t sample = level_sample(value);
    if (model->alaw)
        sample = alaw_to_linear(linear_to_alaw(sample));
    if (model->loss_ratio != 0)
        sample = packetise(line, sample);
    line->now++;
    return sample;
}

void line_pass(struct line *line, const int16_t *far, const int16_t *near, int16_t *heard,
               size_t count)
{
    static const int16_t silence = 0;
    for (size_t i = 0; i < count; i++)
        heard[i] = pass_sample(line, *(far ? &far[i] : &silence), *(near ? &near[i] : &silence));
}
