/* Frames received under each impairment, and wrong frames accepted. */
#include <stdio.h>

#include "gateway/base/memory.h"
#include "tests/bench/modem/bench.h"
#include "tests/bench/modem/receiver.h"
#include "tests/unit/dsp/impairments.h"

void bench_impairments(struct bench *bench)
{
    enum { TRIALS = 200 };
    printf("%-36s %16s  %16s\n", "", "V.23", "Bell 202");
    printf("%-36s %7s %8s  %7s %8s\n", "% of frames at 20 dB", "smcgw", "spandsp", "smcgw",
           "spandsp");
    for (size_t i = 0; i < COUNT_OF(impairments); i++) {
        double ours[2], theirs[2];
        for (enum modem_standard standard = MODEM_V23; standard <= MODEM_BELL202; standard++) {
            struct trial_setup setup = impairment_setup(&impairments[i], standard);
            struct trial_result results[RECEIVERS] = { 0 };
            receiver_try(&setup, TRIALS, RECEIVER_OURS, RECEIVER_SPANDSP_SYNC, results);
            ours[standard] = 100.0 * results[RECEIVER_OURS].right / TRIALS;
            theirs[standard] = 100.0 * receiver_best_of_spandsp(results) / TRIALS;
        }
        bench_verdict(bench, ours[0] >= theirs[0] && ours[1] >= theirs[1],
                      "%-36s %7.1f %8.1f  %7.1f %8.1f", impairments[i].name, ours[0], theirs[0],
                      ours[1], theirs[1]);
    }
}

static const struct damage {
    const char *name;
    unsigned trials; /* for each standard and SNR */
    int snr_min_db, snr_max_db;
    struct trial_setup setup;
} damages[] = {
    { "100 bytes, -1 to 2 dB", 1200, -1, 2, { .mixed = true } },
    { "100 bytes, whole samples, 0 to 3 dB", 800, 0, 3, { .whole_samples = true } },
    { "20 bytes, -2 to 1 dB", 1500, -2, 1, { .mixed = true, .payload_len = 20 } },
    { "2 bytes, -3 to 0 dB", 1500, -3, 0, { .mixed = true, .payload_len = 2 } },
    { "100 bytes, 100 clicks a second",
      2500,
      20,
      20,
      { .line = { .clicks_per_s = 100, .click_peak = 12000 } } },
    { "20 bytes, 5 samples lost", 2500, 20, 20, { .payload_len = 20, .slip_samples = 5 } },
};

void bench_wrong_frames(struct bench *bench)
{
    printf("%-36s %7s %8s %7s %7s\n", "Wrong frames accepted", "damaged", "accepted", "per 100",
           "limit");
    for (const struct damage *damage = damages; damage < damages + COUNT_OF(damages); damage++) {
        struct trial_result results[RECEIVERS] = { 0 };
        struct trial_setup setup = damage->setup;
        setup.pause_samples = MODEM_RATE_HZ / 4; /* until a cut frame has been reported */
        for (setup.standard = MODEM_V23; setup.standard <= MODEM_BELL202; setup.standard++) {
            for (int snr_db = damage->snr_min_db; snr_db <= damage->snr_max_db; snr_db++) {
                setup.snr_db = (float)snr_db;
                receiver_try(&setup, damage->trials, RECEIVER_OURS, RECEIVER_OURS, results);
            }
        }
        const struct trial_result *ours = &results[RECEIVER_OURS];
        double rate = 100.0 * ours->wrong / ours->damaged;
        bench_verdict(bench, rate <= 1, "%-36s %7u %8u %7.2f %7d", damage->name, ours->damaged,
                      ours->wrong, rate, 1);
    }
}
