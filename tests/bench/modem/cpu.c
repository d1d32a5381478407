/* The receiver's CPU time against fsk_rx's, and its size. */
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "channels/link/link.h"
#include "gateway/base/memory.h"
#include "tests/bench/modem/bench.h"
#include "tests/bench/modem/receiver.h"

enum { SAMPLES = 60 * MODEM_RATE_HZ, ROUNDS = 15, CALL_BYTES_MAX = 64 * 1024 };

static int16_t samples[SAMPLES];

static void ignore_frame(void *arg, const struct modem_frame *frame)
{
    (void)arg;
    (void)frame;
}

static double thread_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

/* The receivers take turns, and each one's quickest round counts. Reading a damaged frame again has
 * no limit, so where many are damaged the limit is for the first reading. */
static void compare(struct bench *bench, const char *name, enum receiver limited, double ratio_max)
{
    double ns[RECEIVERS] = { INFINITY, INFINITY, INFINITY, INFINITY };
    for (int round = 0; round < ROUNDS; round++) {
        for (enum receiver receiver = 0; receiver < RECEIVERS; receiver++) {
            double start = thread_ns();
            receiver_hear(receiver, MODEM_V23, samples, SAMPLES, ignore_frame, NULL);
            ns[receiver] = fmin(ns[receiver], (thread_ns() - start) / SAMPLES);
        }
    }
    double theirs = fmin(ns[RECEIVER_SPANDSP_ASYNC], ns[RECEIVER_SPANDSP_SYNC]);
    bench_verdict(bench, ns[limited] <= ratio_max * theirs, "%-36s %7.1f %8.1f %7.2f %7.2f %7.1f%s",
                  name, ns[RECEIVER_OURS], theirs, ns[RECEIVER_OURS] / theirs,
                  ns[RECEIVER_PLAIN] / theirs, ratio_max,
                  limited == RECEIVER_PLAIN ? " for the first reading" : "");
}

static size_t append(size_t at, const int16_t *more, size_t count)
{
    if (count > SAMPLES - at)
        count = SAMPLES - at;
    memcpy(&samples[at], more, count * sizeof *more);
    return at + count;
}

static void fill_with_frames(struct trial_setup setup)
{
    static struct trial trial;
    for (size_t at = 0; at < SAMPLES;) {
        trial_make(&trial, &setup, at);
        at = append(at, trial.samples, trial.count);
    }
}

static void add_quiet_line(void)
{
    struct line *line = line_new(
        &(struct line_model){ .noise_rms = line_noise_rms(TRIAL_LEVEL_DBM0, 35), .alaw = true });
    line_pass(line, samples, NULL, samples, SAMPLES);
    line_free(line);
}

static void fill_with_calls(const struct bench *bench)
{
    for (size_t at = 0, i = 0; at < SAMPLES; i = (i + 1) % bench->recording_count)
        at = append(at, bench->recordings[i].samples, bench->recordings[i].count);
    add_quiet_line();
}

static void ignore_message(void *arg, const struct link_message *message)
{
    (void)arg;
    (void)message;
}

/* The most heap that a link holds while it hears the longest frames, all of them damaged. */
static void weigh_links(struct bench *bench)
{
    static const char *const protocols[] = { "p1", "p2", "ydt-fsk" };
    static const struct link_host host = { .received = ignore_message };
    struct config *config;
    memory_checked(config_load(&(struct config_source){ 0 }, &config, NULL) ? NULL : config);
    fill_with_frames(
        (struct trial_setup){ .snr_db = 35, .payload_len = 255, .line.loss_ratio = 0.1f });
    for (size_t i = 0; i < COUNT_OF(protocols); i++) {
        size_t before = mallinfo2().uordblks, most = 0;
        struct link *link =
            link_new(protocols[i], &(struct link_setup){ .config = config, .host = &host });
        int16_t out[LINK_MS(20)];
        for (size_t at = 0; at < SAMPLES; at += COUNT_OF(out)) {
            link_step(link, &samples[at], out, COUNT_OF(out));
            size_t held = mallinfo2().uordblks - before;
            most = held > most ? held : most;
        }
        link_free(link);
        bench_verdict(bench, most < CALL_BYTES_MAX,
                      "A %s link takes at most %zu of a call's %d bytes", protocols[i], most,
                      CALL_BYTES_MAX);
    }
    config_free(config);
}

void bench_cpu(struct bench *bench)
{
    printf("%-36s %7s %8s %7s %7s %7s\n", "CPU, ns a sample", "smcgw", "spandsp", "ratio", "first",
           "limit");
    memset(samples, 0, sizeof samples);
    add_quiet_line();
    compare(bench, "idle line", RECEIVER_OURS, 1.5);
    if (bench->recordings) {
        fill_with_calls(bench);
        compare(bench, "recorded calls at 35 dB", RECEIVER_OURS, 1.5);
    } else {
        bench_skip(bench, "the recordings are absent");
    }
    fill_with_frames((struct trial_setup){ .snr_db = 35 });
    compare(bench, "frame after frame at 35 dB", RECEIVER_OURS, 1.5);
    fill_with_frames((struct trial_setup){ .snr_db = 2, .mixed = true });
    compare(bench, "frame after frame at 2 dB", RECEIVER_OURS, 4);
    fill_with_frames(
        (struct trial_setup){ .snr_db = 2, .idle_bits_max = 2, .idle_fractional = true });
    compare(bench, "the same with fractional idle marks", RECEIVER_PLAIN, 4);

    fill_with_frames((struct trial_setup){ .snr_db = 35, .line.loss_ratio = 0.05f });
    compare(bench, "frame after frame with 5% loss", RECEIVER_PLAIN, 4);
    weigh_links(bench);
}
