#include "tests/dahdi/bench.h"

#include <event2/event.h>
#include <spandsp.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/text.h"

enum { SETTINGS_MAX = 32 };

struct bench bench;

static struct config *config;
static struct port **ports[2];
static size_t port_count[2], offers_taken[2];

static struct party *new_party(void)
{
    assert_true(bench.party_count < BENCH_PARTIES_MAX);
    struct party *party = &bench.parties[bench.party_count++];
    uint64_t seed = bench.party_count;

    party->created_ms = clock_steady_ms();
    for (size_t i = 0; i < COUNT_OF(party->said); i++) {
        uint8_t code = (uint8_t)unit_random(&seed);
        party->said[i] = bench.ulaw ? ulaw_to_linear(code) : alaw_to_linear(code);
    }
    return party;
}

static void on_incoming(void *arg, struct call *call, const struct call_numbers *numbers)
{
    enum side side = (enum side)(intptr_t)arg;
    struct party *party = new_party();

    party->call = call;
    call->user = party;
    TEXT_COPY(party->calling, numbers->calling);
    TEXT_COPY(party->called, numbers->called);
    party->withheld = numbers->withheld;
    bench.offered[side] = party;
    bench.offered_count[side]++;
    if (bench.answers)
        call_answer(call);
}

static void on_answered(struct call *call)
{
    struct party *party = call->user;
    assert_false(party->answered);
    party->answered = true;
}

static void on_audio(struct call *call, const int16_t *in, int16_t *out)
{
    struct party *party = call->user;
    size_t at = party->blocks * DRIVER_BLOCK_SAMPLES, bytes = DRIVER_BLOCK_SAMPLES * sizeof *in;

    assert_true(party->answered);
    if (party->blocks < BENCH_HEARD_BLOCKS)
        memcpy(party->heard + at, in, bytes);
    size_t spoken = party->blocks - bench.quiet_blocks;
    if (party->blocks >= bench.quiet_blocks && spoken < BENCH_SPEECH_BLOCKS)
        memcpy(out, party->said + spoken * DRIVER_BLOCK_SAMPLES, bytes);
    if (++party->blocks == BENCH_SPEECH_BLOCKS && party->hangs_up_after_speaking)
        call_hang_up(call, CALL_NORMAL);
}

static void on_ended(struct call *call, enum call_cause cause, const char *detail)
{
    struct party *party = call->user;
    assert_false(party->ended);
    party->ended = true;
    party->ended_ms = clock_steady_ms();
    party->cause = cause;
    party->call = NULL;
    TEXT_COPY(party->detail, detail);
}

static void on_changed(void *arg, struct port *port)
{
    (void)port;
    bench.changes[(intptr_t)arg]++;
}

static size_t add_settings(char **overrides, size_t count, const char *span, const char *settings)
{
    while (settings && *settings) {
        int len = (int)strcspn(settings, ";");
        assert_true(count < SETTINGS_MAX);
        overrides[count++] = memory_format("span.%s.%.*s", span, len, settings);
        settings += len + (settings[len] == ';');
    }
    return count;
}

static void load_settings(const char *centre, const char *far)
{
    char *overrides[SETTINGS_MAX];
    struct fault fault;

    size_t count = add_settings(overrides, 0, "centre", centre);
    count = add_settings(overrides, count, "far", far);
    count = add_settings(overrides, count, "far", far ? "far_end=yes" : NULL);
    struct config_source source = { .overrides = (const char *const *)overrides,
                                    .override_count = count };
    enum smc_err err = config_load(&source, &config, &fault);
    while (count)
        free(overrides[--count]);
    if (err)
        fail_msg("%s", fault.detail);
}

void bench_open(const char *centre, const char *far)
{
    static const struct port_host host = { .incoming = on_incoming,
                                           .answered = on_answered,
                                           .audio = on_audio,
                                           .ended = on_ended,
                                           .changed = on_changed };
    struct fault fault;

    load_settings(centre, far);
    bench.base = event_base_new();
    for (intptr_t side = CENTRE; side <= FAR; side++) {
        struct port_setup setup = { bench.base, config, &host, (void *)side, side == FAR };
        if (ports_open(&setup, &ports[side], &port_count[side], &fault))
            fail_msg("%s", fault.detail);
        bench.port[side] = port_count[side] ? ports[side][0] : NULL;
    }
}

int bench_close(void **state)
{
    int unended = 0;
    (void)state;

    for (int side = CENTRE; side <= FAR; side++) {
        ports_close(ports[side], port_count[side]);
        ports[side] = NULL;
        port_count[side] = offers_taken[side] = 0;
    }
    for (size_t i = 0; i < bench.party_count; i++)
        unended += !bench.parties[i].ended;
    event_base_free(bench.base);
    config_free(config);
    config = NULL;
    memset(&bench, 0, sizeof bench);
    return unended;
}

struct party *bench_place(enum side from, const struct dial_order *order)
{
    struct party *party = new_party();
    TEXT_COPY(party->called, order->numbers.called);
    party->call = port_dial(bench.port[from], order, party);
    assert_non_null(party->call);
    return party;
}

struct party *bench_dial(enum side from, const char *calling, const char *called, int64_t ring_ms)
{
    return bench_place(from,
                       &(struct dial_order){ { calling, called, false }, .ring_ms = ring_ms });
}

struct party *bench_await_offer(enum side side)
{
    AWAIT(bench.offered_count[side] > offers_taken[side]);
    offers_taken[side] = bench.offered_count[side];
    return bench.offered[side];
}

bool bench_heard_whole(const struct party *listener, const struct party *speaker)
{
    return memmem(listener->heard, sizeof listener->heard, speaker->said, sizeof speaker->said);
}

unsigned bench_free(enum side side)
{
    return port_status(bench.port[side]).free_to_dial;
}

bool bench_up(enum side side)
{
    return port_status(bench.port[side]).up;
}

void bench_shell(const char *command)
{
    const char *const argv[] = { "sh", "-ec", command, NULL };
    pid_t child;
    int status = -1;
    assert_int_equal(posix_spawnp(&child, argv[0], NULL, NULL, (char *const *)argv, environ), 0);
    AWAIT(waitpid(child, &status, WNOHANG) == child);
    assert_int_equal(status, 0);
}

void bench_cable(bool plugged)
{
    bench_shell(plugged ? "e1-cable plug" : "e1-cable pull");
}

void bench_step(void)
{
    event_base_loopexit(bench.base, &(struct timeval){ .tv_usec = 10000 });
    event_base_dispatch(bench.base);
}

int64_t bench_now_ms(void)
{
    return clock_steady_ms();
}
