/* A sender plays bursts whose samples count up, over a modelled network. Each burst must come out
 * with every sample in its place, or silent where its packet was lost. */
#include "channels/drivers/sip/media/jitter.h"

#include <stdlib.h>

#include "tests/unit/unit.h"

enum {
    BLOCK = DRIVER_BLOCK_SAMPLES,
    DELAY = 480,
    PERIOD = 19200,
    BURST_AT = 4800,
    BURST = 9600,
    BURSTS = 25,
    FIRST_VALUE = 1000,
    LENGTH = PERIOD * BURSTS,
};

enum change { NO_CHANGE, TIMESTAMP, SOURCE, RESTART };

static const struct network {
    const char *name;
    int packet;         /* samples */
    int jitter_ms;      /* each packet is delayed by up to this much */
    int loss_per_mille; /* never of a burst's first packet */
    int drift_ppm;      /* of the sender's clock */
    int stall_ms;       /* in each burst, the network holds everything back this long */
    enum change change; /* in the midst of each burst */
    int32_t jump;       /* of the timestamp at a change */
    bool duplicates, suppresses_silence;
} networks[] = {
    { "perfect", .packet = 160 },
    { "10 ms packets", .packet = 80, .jitter_ms = 40 },
    { "30 ms packets", .packet = 240, .jitter_ms = 40 },
    { "60 ms packets", .packet = 480, .jitter_ms = 40 },
    { "150 ms packets", .packet = 1200 },
    { "reordered by 40 ms of jitter", .packet = 160, .jitter_ms = 40 },
    { "reordered by 70 ms of jitter", .packet = 160, .jitter_ms = 70 },
    { "duplicated", .packet = 160, .jitter_ms = 40, .duplicates = true },
    { "5% lost", .packet = 160, .loss_per_mille = 50 },
    { "lost and reordered", .packet = 240, .jitter_ms = 40, .loss_per_mille = 30 },
    { "late by 400 ms", .packet = 160, .stall_ms = 400 },
    { "late, then shuffled", .packet = 160, .jitter_ms = 40, .stall_ms = 300 },
    { "a fast sender", .packet = 160, .jitter_ms = 20, .drift_ppm = 10000 },
    { "a slow sender", .packet = 160, .jitter_ms = 20, .drift_ppm = -10000 },
    { "silence suppressed", .packet = 160, .jitter_ms = 30, .suppresses_silence = true },
    { "timestamp leaps on", .packet = 160, .change = TIMESTAMP, .jump = 1000000007 },
    { "timestamp steps on", .packet = 160, .change = TIMESTAMP, .jump = 4000 },
    { "timestamp steps back", .packet = 160, .change = TIMESTAMP, .jump = -200 },
    { "another source", .packet = 160, .change = SOURCE, .jump = 77 },
    { "sequence restarts", .packet = 160, .change = RESTART, .jump = -123456 },
};

struct arrival {
    int at; /* on our clock */
    int start;
    struct jitter_packet packet;
};

static int16_t sent[LENGTH];
static bool lost[LENGTH];
static struct arrival arrivals[2 * LENGTH / 80];
static struct jitter jitter;

static int by_arrival(const void *a, const void *b)
{
    const struct arrival *x = a, *y = b;
    return x->at != y->at ? x->at - y->at : x->start - y->start;
}

static int travel(const struct network *network, int start, uint64_t *seed)
{
    int stall_from = BURST_AT + BURST / 2, stall_to = stall_from + network->stall_ms * 8;
    int phase = start % PERIOD;
    int64_t at = start + (phase >= stall_from && phase < stall_to ? stall_to - phase : 0);

    at -= at * network->drift_ppm / 1000000;
    return (int)at + (int)(unit_random(seed) % (unsigned)(network->jitter_ms * 8 + 1));
}

static size_t transmit(const struct network *network, uint64_t seed)
{
    struct jitter_packet packet = { 7, 65500, UINT32_MAX - 9000, NULL, .count = network->packet };
    size_t count = 0;

    for (int start = 0; start < LENGTH; start += network->packet) {
        int phase = start % PERIOD;
        if (network->change && phase == BURST_AT + BURST / 2) {
            packet.timestamp += (uint32_t)network->jump;
            packet.ssrc += network->change == SOURCE;
            if (network->change == RESTART)
                packet.sequence -= 5000;
        }
        packet.samples = &sent[start];
        packet.timestamp += (uint32_t)network->packet;
        if (network->suppresses_silence && !sent[start])
            continue;
        packet.sequence++;
        bool dropped =
            phase != BURST_AT && (int)(unit_random(&seed) % 1000) < network->loss_per_mille;
        for (int i = 0; i < network->packet; i++)
            lost[start + i] = dropped;
        for (int copy = 0; !dropped && copy <= network->duplicates; copy++)
            arrivals[count++] = (struct arrival){ travel(network, start, &seed), start, packet };
    }
    qsort(arrivals, count, sizeof *arrivals, by_arrival);
    return count;
}

struct listener {
    int bursts, position; /* within the burst; 0 between them */
};

static void hear(struct listener *listener, int16_t sample, int now, const struct network *network)
{
    if (listener->position == 0 && sample == 0)
        return;
    int index = listener->bursts * PERIOD + BURST_AT + listener->position;
    assert_true(index < LENGTH);
    assert_int_equal(sample, lost[index] ? 0 : sent[index]);
    if (listener->position == 0) { /* whatever happened before, the delay is small again */
        int64_t sent_at = index - (int64_t)index * network->drift_ppm / 1000000;
        assert_true(now - sent_at <= DELAY + network->jitter_ms * 8 + 5 * BLOCK);
    }
    if (++listener->position == BURST)
        *listener = (struct listener){ listener->bursts + 1, 0 };
}

static void test_bursts_stay_whole(void **state)
{
    const struct network *network = *state;

    for (int i = 0; i < LENGTH; i++) {
        int offset = i % PERIOD - BURST_AT;
        sent[i] = (int16_t)(offset >= 0 && offset < BURST ? FIRST_VALUE + offset : 0);
    }
    for (uint64_t seed = 1; seed <= 3; seed++) {
        size_t count = transmit(network, seed), next = 0;
        struct listener listener = { 0 };
        int16_t block[BLOCK];

        jitter_init(&jitter, DELAY);
        for (int now = 0; now < LENGTH + PERIOD; now += BLOCK) {
            while (next < count && arrivals[next].at <= now)
                jitter_put(&jitter, &arrivals[next++].packet);
            if (jitter_get(&jitter, true, block))
                for (int i = 0; i < BLOCK; i++)
                    hear(&listener, block[i], now, network);
        }
        assert_int_equal(listener.bursts, BURSTS);
    }
}

static void put_block(uint32_t ssrc, int number, int16_t value)
{
    int16_t samples[BLOCK];
    for (int i = 0; i < BLOCK; i++)
        samples[i] = value;
    jitter_put(&jitter, &(struct jitter_packet){ ssrc, (uint16_t)number, (uint32_t)number * BLOCK,
                                                 samples, .count = BLOCK });
}

/* The value of the next block, or -1 when there is none this turn. */
static int get_block(bool may_wait)
{
    int16_t block[BLOCK];
    return jitter_get(&jitter, may_wait, block) ? block[0] : -1;
}

static void start_with_one_block(void)
{
    jitter_init(&jitter, DELAY);
    put_block(1, 0, 1000);
    for (int turns = 0; get_block(true) != 1000; turns++)
        assert_true(turns < 10);
}

static void test_a_packet_too_late_leaves_its_own_length_of_silence(void **state)
{
    (void)state;
    start_with_one_block();
    assert_int_equal(get_block(false), 0);
    put_block(1, 1, 1001);
    put_block(1, 2, 1002);
    assert_int_equal(get_block(false), 1002);
}

static void test_waiting_ends_after_half_a_second(void **state)
{
    (void)state;
    start_with_one_block();
    for (int turn = 0; turn < 25; turn++)
        assert_int_equal(get_block(true), -1);
    for (int turn = 0; turn < 100; turn++)
        assert_int_equal(get_block(true), 0);
}

static void test_a_straggler_from_the_former_source_is_dropped(void **state)
{
    (void)state;
    start_with_one_block();
    put_block(2, 500, 2000);
    put_block(1, 1, 1001);
    put_block(2, 501, 2001);
    assert_int_equal(get_block(true), 2000);
    assert_int_equal(get_block(true), 2001);
}

static void test_a_flood_keeps_the_newest(void **state)
{
    (void)state;
    int last = 0;

    start_with_one_block();
    for (int number = 1; number <= 1000; number++)
        put_block(1, number, (int16_t)(1000 + number));
    assert_int_equal(jitter_depth(&jitter), JITTER_CAPACITY);
    while (jitter_depth(&jitter) > 0)
        last = get_block(false);
    assert_int_equal(last, 2000);
}

static void test_it_recovers_from_random_headers(void **state)
{
    (void)state;
    static const int16_t samples[JITTER_PACKET_MAX] = { 9000 };
    uint64_t seed = 5;

    jitter_init(&jitter, DELAY);
    for (int i = 0; i < 5000; i++) {
        uint32_t timestamp = unit_random(&seed) >> unit_random(&seed) % 32;
        int count = 1 + (int)(unit_random(&seed) % JITTER_PACKET_MAX);
        jitter_put(&jitter, &(struct jitter_packet){ unit_random(&seed) % 8 == 0,
                                                     (uint16_t)(unit_random(&seed) % 300),
                                                     timestamp, samples, count, 0 });
        get_block(i % 2);
        assert_in_range(jitter_depth(&jitter), 0, JITTER_CAPACITY);
    }
    for (int number = 0; number < 200; number++) {
        put_block(9, number, 1234);
        int heard = get_block(true);
        assert_true(number < 150 || heard == 1234);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_packet_too_late_leaves_its_own_length_of_silence),
        cmocka_unit_test(test_waiting_ends_after_half_a_second),
        cmocka_unit_test(test_a_straggler_from_the_former_source_is_dropped),
        cmocka_unit_test(test_a_flood_keeps_the_newest),
        cmocka_unit_test(test_it_recovers_from_random_headers),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);

    RUN_TABLE(failures, networks, test_bursts_stay_whole);
    return failures;
}
