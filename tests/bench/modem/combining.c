/* Calls that get through when a frame is sent up to three times, and wrong frames among them. */
#include <stdio.h>

#include "gateway/base/memory.h"
#include "tests/bench/modem/bench.h"
#include "tests/bench/modem/receiver.h"
#include "tests/unit/dsp/repeats.h"

static unsigned calls_through_spandsp(const struct trial_setup *setup, unsigned calls)
{
    static struct repeats_call call;
    struct trial_result results[RECEIVERS] = { 0 };
    for (unsigned seed = 0; seed < calls; seed++) {
        bool taken[RECEIVERS] = { false };
        for (repeats_begin(&call, setup, REPEATS_SAME, seed); repeats_next(&call);) {
            for (enum receiver mode = RECEIVER_SPANDSP_ASYNC; mode < RECEIVERS; mode++) {
                struct trial_result result = { .trial = &call.trial };
                receiver_hear(mode, setup->standard, call.trial.samples, call.trial.count,
                              trial_judge, &result);
                results[mode].right += !taken[mode] && result.right;
                taken[mode] |= result.right + result.wrong > 0;
            }
        }
    }
    return receiver_best_of_spandsp(results);
}

void bench_repeats(struct bench *bench)
{
    enum { CALLS = 500 };
    printf("%-36s %16s  %16s\n", "", "V.23", "Bell 202");
    printf("%-36s %7s %8s  %7s %8s %7s\n", "Calls of 100, in three tries", "smcgw", "spandsp",
           "smcgw", "spandsp", "target");
    for (const struct repeats_path *path = repeats_paths; path->name; path++) {
        double ours[2], theirs[2];
        struct trial_setup setup = path->setup;
        for (setup.standard = MODEM_V23; setup.standard <= MODEM_BELL202; setup.standard++) {
            ours[setup.standard] = 100.0 * repeats_run(&setup, REPEATS_SAME, CALLS).right / CALLS;
            theirs[setup.standard] = 100.0 * calls_through_spandsp(&setup, CALLS) / CALLS;
        }
        char target[12] = "";
        if (path->percent_min)
            snprintf(target, sizeof target, "%u", path->percent_min);
        bench_verdict(bench,
                      ours[0] >= path->percent_min && ours[0] >= theirs[0] && ours[1] >= theirs[1],
                      "%-36s %7.1f %8.1f  %7.1f %8.1f %7s", path->name, ours[0], theirs[0], ours[1],
                      theirs[1], target);
    }
}

/* The paths that have a target, and the worst of each other kind. */
static bool is_telling(const struct repeats_path *path)
{
    return path->percent_min || path->setup.line.loss_ratio >= 0.1f ||
           path->setup.pitch_concealment;
}

void bench_wrong_merges(struct bench *bench)
{
    enum { CALLS = 1000 }; /* for each standard */
    printf("Wrong frames in %-5d calls %16s %10s %7s %7s\n", 2 * CALLS, "same frame", "character",
           "TP-RD", "limit");
    for (const struct repeats_path *path = repeats_paths; path->name; path++) {
        if (!is_telling(path))
            continue;
        unsigned wrong[REPEATS_CHANGES] = { 0 }, limit = 2 * CALLS / 1000;
        struct trial_setup setup = path->setup;
        for (setup.standard = MODEM_V23; setup.standard <= MODEM_BELL202; setup.standard++)
            for (enum repeats_change change = 0; change < REPEATS_CHANGES; change++)
                wrong[change] += repeats_run(&setup, change, CALLS).wrong;
        bench_verdict(bench, wrong[0] <= limit && wrong[1] <= limit && wrong[2] <= limit,
                      "%-36s %7u %10u %7u %7u", path->name, wrong[0], wrong[1], wrong[2], limit);
    }
}
