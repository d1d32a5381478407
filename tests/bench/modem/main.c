/* The receiver's benchmark: every figure of docs/design/modem.md, beside spandsp's on the same
 * samples. Usage: modem PLOT.svg RECORDINGS [PART...]. Exits with 1 when a target is missed. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"
#include "tests/bench/modem/bench.h"

static const struct part {
    const char *name;
    void (*run)(struct bench *bench);
} parts[] = {
    { "sensitivity", bench_sensitivity }, { "impairments", bench_impairments },
    { "wrong", bench_wrong_frames },      { "repeats", bench_repeats },
    { "merges", bench_wrong_merges },     { "parts", bench_short_parts },
    { "speech", bench_speech },           { "cpu", bench_cpu },
};

void bench_verdict(struct bench *bench, bool met, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    printf("  %s\n", met ? "met" : "MISSED");
    bench->missed += !met;
}

void bench_skip(struct bench *bench, const char *why)
{
    printf("skipped: %s\n", why);
    bench->skipped++;
}

static const struct part *find_part(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (strcmp(parts[i].name, name) == 0)
            return &parts[i];
    return NULL;
}

int main(int argc, char **argv)
{
    enum { FIRST_PART = 3 };
    bool understood = argc >= FIRST_PART;
    for (int i = FIRST_PART; i < argc; i++)
        understood = understood && find_part(argv[i]);
    if (!understood) {
        fputs("usage: modem PLOT.svg RECORDINGS [PART...]\nParts:", stderr);
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            fprintf(stderr, " %s", parts[i].name);
        fputc('\n', stderr);
        return 2;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    struct bench bench = { .plot_path = argv[1] };
    struct recording *recordings = recording_load_all(argv[2], &bench.recording_count);
    bench.recordings = recordings;
    size_t count = argc > FIRST_PART ? (size_t)(argc - FIRST_PART) : COUNT_OF(parts);
    for (size_t i = 0; i < count; i++) {
        (argc > FIRST_PART ? find_part(argv[FIRST_PART + i]) : &parts[i])->run(&bench);
        putchar('\n');
    }
    free(recordings);
    printf("%u missed, %u skipped\n", bench.missed, bench.skipped);
    return bench.missed > 0;
}
