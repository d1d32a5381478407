/* The SNR at which 90% of frames arrive whole. */
#include <math.h>
#include <stdio.h>

#include "tests/bench/modem/bench.h"
#include "tests/bench/modem/plot.h"
#include "tests/bench/modem/receiver.h"

enum { TRIALS = 1000, RECORDING_PASSES = 10, ROUGH_SHARE = 5 };

static const float step_db = 0.5f;

struct source {
    const char *name;
    enum modem_standard standard;
    bool recorded;
    float gain_min_db;
};

struct replay {
    const struct recording *recording;
    size_t next;
    struct trial_result *result;
};

static void on_replayed_frame(void *arg, const struct modem_frame *frame)
{
    struct replay *replay = arg;
    size_t index = recording_find(replay->recording, replay->next, frame);
    if (frame->verdict == MODEM_FRAME_OK && index < replay->recording->frame_count) {
        replay->next = index + 1;
        replay->result->right++;
    }
}

/* Returns how many frames were sent. */
static unsigned try_recordings(const struct bench *bench, float snr_db, unsigned passes,
                               enum receiver first, enum receiver last,
                               struct trial_result results[RECEIVERS])
{
    static int16_t heard[RECORDING_SAMPLES_MAX];
    size_t sent = 0;
    for (size_t seed = 0; seed < passes * bench->recording_count; seed++) {
        const struct recording *recording = &bench->recordings[seed % bench->recording_count];
        struct line *line = line_new(
            &(struct line_model){ .seed = seed,
                                  .noise_rms = line_noise_rms(RECORDING_LEVEL_DBM0, snr_db),
                                  .alaw = true });
        line_pass(line, recording->samples, NULL, heard, recording->count);
        line_free(line);
        for (enum receiver receiver = first; receiver <= last; receiver++)
            receiver_hear(receiver, MODEM_V23, heard, recording->count, on_replayed_frame,
                          &(struct replay){ recording, 0, &results[receiver] });
        sent += recording->frame_count;
    }
    return (unsigned)sent;
}

static float success_at(const struct bench *bench, const struct source *source, bool ours,
                        float snr_db, unsigned share)
{
    struct trial_result results[RECEIVERS] = { 0 };
    enum receiver first = ours ? RECEIVER_OURS : RECEIVER_SPANDSP_ASYNC;
    enum receiver last = ours ? RECEIVER_OURS : RECEIVER_SPANDSP_SYNC;
    struct trial_setup setup = { source->standard, snr_db, .mixed = true };
    unsigned sent = TRIALS / share;
    if (source->recorded)
        sent = try_recordings(bench, snr_db, RECORDING_PASSES / share, first, last, results);
    else
        receiver_try(&setup, sent, first, last, results);
    return (float)(ours ? results[first].right : receiver_best_of_spandsp(results)) / (float)sent;
}

/* Only the points near 90% get every trial. Returns where the curve first reaches it. */
static float sweep(const struct bench *bench, const struct source *source, bool ours,
                   struct curve *curve)
{
    float threshold_db = NAN, last = 0;
    float start_db = ours ? PLOT_SNR_MIN_DB : 2;
    for (int step = 0; last < 1 && start_db + (float)step * step_db <= PLOT_SNR_MAX_DB; step++) {
        float snr_db = start_db + (float)step * step_db;
        float success = success_at(bench, source, ours, snr_db, ROUGH_SHARE);
        if (success > 0.7f && isnan(threshold_db))
            success = success_at(bench, source, ours, snr_db, 1);
        if (success >= 0.9f && isnan(threshold_db))
            threshold_db = snr_db - step_db * (success - 0.9f) / (success - last);
        curve->points[curve->count].snr_db = snr_db;
        curve->points[curve->count++].success = last = success;
    }
    return threshold_db;
}

void bench_sensitivity(struct bench *bench)
{
    static const struct source sources[] = {
        { "V.23, impairment mix", MODEM_V23, false, 9.2f },
        { "Bell 202, impairment mix", MODEM_BELL202, false, 6.5f },
        { "Asterisk recordings", MODEM_V23, true, 8.5f },
    };
    struct comparison comparisons[3] = { 0 };
    size_t count = bench->recordings ? 3 : 2;
    printf("%-34s %7s %8s %6s %7s\n", "SNR for 90% of frames, dB", "smcgw", "spandsp", "gain",
           "target");
    for (size_t i = 0; i < count; i++) {
        comparisons[i].name = sources[i].name;
        float ours = sweep(bench, &sources[i], true, &comparisons[i].ours);
        float theirs = sweep(bench, &sources[i], false, &comparisons[i].spandsp);
        bench_verdict(bench, theirs - ours >= sources[i].gain_min_db,
                      "%-34s %7.1f %8.1f %6.1f %7.1f", sources[i].name, ours, theirs, theirs - ours,
                      sources[i].gain_min_db);
    }
    if (!bench->recordings)
        bench_skip(bench, "the recordings are absent");
    if (plot_write(bench->plot_path, comparisons, count))
        printf("plot: %s\n", bench->plot_path);
    else
        bench_verdict(bench, false, "cannot write %s", bench->plot_path);
}
