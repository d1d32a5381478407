/* bench.h - both ends of the guest's lines in one process, driven through driver.h. */
#pragma once
#include "channels/drivers/driver.h"
#include "tests/unit/unit.h"

enum { BENCH_PARTIES_MAX = 128, BENCH_SPEECH_BLOCKS = 25, BENCH_HEARD_BLOCKS = 100 };

enum side { CENTRE, FAR };

/* One end of one call. Once connected it says BENCH_SPEECH_BLOCKS of noise of its own. */
struct party {
    struct call *call;
    char calling[32], called[32], detail[32];
    bool withheld, answered, ended;
    bool hangs_up_after_speaking;
    enum call_cause cause;
    int64_t created_ms, ended_ms;
    size_t blocks;
    int16_t said[BENCH_SPEECH_BLOCKS * DRIVER_BLOCK_SAMPLES];
    int16_t heard[BENCH_HEARD_BLOCKS * DRIVER_BLOCK_SAMPLES];
};

struct bench {
    struct event_base *base;
    struct port *port[2];     /* by side */
    struct party *offered[2]; /* the latest incoming call of each side */
    size_t offered_count[2];
    unsigned changes[2];
    bool answers; /* at once; otherwise the test does */
    bool ulaw;
    size_t quiet_blocks; /* before each party speaks */
    struct party parties[BENCH_PARTIES_MAX];
    size_t party_count;
};

extern struct bench bench;

/* Each side's [span] settings as "key=value;key=value", or NULL for no port on that side. */
void bench_open(const char *centre, const char *far);
/* A cmocka teardown. */
int bench_close(void **state);

struct party *bench_dial(enum side from, const char *calling, const char *called, int64_t ring_ms);
struct party *bench_place(enum side from, const struct dial_order *order);
struct party *bench_await_offer(enum side side);
/* Whether all that the speaker said arrived, sample for sample. */
bool bench_heard_whole(const struct party *listener, const struct party *speaker);
unsigned bench_free(enum side side);
bool bench_up(enum side side);
/* Runs it to its end; it must succeed. */
void bench_shell(const char *command);
/* Pulls or plugs the E1 pair's cable. */
void bench_cable(bool plugged);

void bench_step(void);
int64_t bench_now_ms(void);

/* Time in the guest is its own, so this deadline holds however busy the host is. */
#define AWAIT(condition)                                                                           \
    for (int64_t deadline_ms = bench_now_ms() + 30000; !(condition); bench_step())                 \
        if (bench_now_ms() > deadline_ms)                                                          \
    fail_msg("never came true: %s", #condition)

int pri_tests(void);
int peer_tests(void);
int analogue_tests(void);
