/* Both ends of the loop driver on one event loop, through a real socket. */
#include <event2/event.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "channels/drivers/driver.h"
#include "channels/drivers/loop/rendezvous.h"
#include "gateway/base/clock.h"
#include "gateway/base/text.h"
#include "tests/unit/unit.h"

enum { LEGS_MAX = 960, PATIENCE_MS = 60000 };

/* One end of one call. It sends its blocks' numbers, from 1, and expects the same. */
struct leg {
    struct call *call;
    int blocks, last_heard;
    int hang_up_at;
    bool ended;
    enum call_cause cause;
};

struct side {
    struct port **ports;
    size_t count;
    bool ignores_calls;
    char calling[32], called[32];
    bool withheld;
    size_t leg_count, ended;
    struct leg legs[LEGS_MAX];
};

static struct {
    struct event_base *base;
    struct config config;
    char root[32], dir[256];
    struct side exchange, worker, other;
} rig;

#define RUN_UNTIL(condition)                                                                       \
    for (int64_t end_ms = clock_steady_ms() + PATIENCE_MS; !(condition); turn(end_ms))             \
    continue

static void turn(int64_t end_ms)
{
    assert_true(clock_steady_ms() < end_ms);
    event_base_loop(rig.base, EVLOOP_ONCE);
}

static void on_incoming(void *arg, struct call *call, const struct call_numbers *numbers)
{
    struct side *side = arg;
    struct leg *leg = &side->legs[side->leg_count++];
    TEXT_COPY(side->calling, numbers->calling);
    TEXT_COPY(side->called, numbers->called);
    side->withheld = numbers->withheld;
    leg->call = call;
    call->user = leg;
    if (text_equal(numbers->called, "busy"))
        call_hang_up(call, CALL_BUSY);
    else if (!side->ignores_calls)
        call_answer(call);
}

static void on_answered(struct call *call)
{
    assert_int_equal(((struct leg *)call->user)->blocks, 0);
}

static void on_audio(struct call *call, const int16_t *in, int16_t *out)
{
    struct leg *leg = call->user;
    int delay_blocks = (int)rig.config.loop.delay.ms / 20;
    leg->blocks++;
    leg->last_heard = in[DRIVER_BLOCK_SAMPLES - 1];
    assert_int_equal(leg->last_heard, leg->blocks > delay_blocks ? leg->blocks - delay_blocks : 0);
    out[DRIVER_BLOCK_SAMPLES - 1] = (int16_t)leg->blocks;
    if (leg->blocks == leg->hang_up_at)
        call_hang_up(call, CALL_NORMAL);
}

static void on_ended(struct call *call, enum call_cause cause, const char *detail)
{
    struct leg *leg = call->user;
    assert_false(leg->ended);
    assert_string_equal(detail, "");
    leg->ended = true;
    leg->cause = cause;
}

static void on_changed(void *arg, struct port *port)
{
    struct side *side = arg;
    assert_ptr_equal(port, side->ports[0]);
    side->ended = 0;
    for (size_t i = 0; i < side->leg_count; i++)
        side->ended += side->legs[i].ended;
}

static enum smc_err try_open(struct side *side, bool far_end, struct fault *fault)
{
    static const struct port_host host = { on_incoming, on_answered, on_audio,
                                           NULL,        on_ended,    .changed = on_changed };
    struct port_setup setup = { rig.base, &rig.config, &host, side, far_end };
    return ports_open(&setup, &side->ports, &side->count, fault);
}

static void open_side(struct side *side)
{
    assert_int_equal(try_open(side, side == &rig.exchange, NULL), SMC_OK);
    assert_int_equal(side->count, 1);
}

static void close_side(struct side *side)
{
    ports_close(side->ports, side->count);
    side->ports = NULL;
    side->count = 0;
}

static struct port_status status(const struct side *side)
{
    return port_status(side->ports[0]);
}

static void open_both(void)
{
    open_side(&rig.exchange);
    open_side(&rig.worker);
    RUN_UNTIL(status(&rig.worker).up && status(&rig.exchange).up);
}

static struct leg *dial(struct side *side, const char *called, int blocks)
{
    struct leg *leg = &side->legs[side->leg_count++];
    struct dial_order order = { { "+33199000001", called, true }, .ring_ms = 3600000 };
    leg->hang_up_at = blocks;
    leg->call = port_dial(side->ports[0], &order, leg);
    assert_non_null(leg->call);
    return leg;
}

/* Every test runs in a folder whose path is too long for a socket's address. */
static int set_up(void **state)
{
    (void)state;
    memset(&rig, 0, sizeof rig);
    TEXT_COPY(rig.root, "/tmp/smcgw-loop-XXXXXX");
    assert_non_null(mkdtemp(rig.root));
    TEXT_FORMAT(rig.dir, "%s/%0150d", rig.root, 0);
    rig.base = event_base_new();
    rig.config.dir = rig.dir;
    rig.config.loop = (struct config_loop){
        .enabled = true, .socket = "loop.sock", .channels = 3, .group = "g", .delay = { 20 }
    };
    return mkdir(rig.dir, 0700);
}

static int tear_down(void **state)
{
    (void)state;
    close_side(&rig.worker);
    close_side(&rig.other);
    close_side(&rig.exchange);
    event_base_free(rig.base);
    return rmdir(rig.dir) || rmdir(rig.root);
}

static void test_audio_is_played_out_before_the_end(void **state)
{
    (void)state;
    open_both();
    struct leg *leg = dial(&rig.worker, "0199000002", 500);
    RUN_UNTIL(leg->ended && rig.exchange.ended);
    assert_string_equal(rig.exchange.calling, "+33199000001");
    assert_string_equal(rig.exchange.called, "0199000002");
    assert_true(rig.exchange.withheld);
    assert_int_equal(leg->blocks, 500);
    assert_int_equal(rig.exchange.legs[0].last_heard, 500);
    assert_int_equal(rig.exchange.legs[0].cause, CALL_NORMAL);
    assert_int_equal(status(&rig.worker).free_to_dial, 3);
}

static void test_causes(void **state)
{
    (void)state;
    open_both();
    rig.exchange.ignores_calls = true;
    char too_long[100];
    TEXT_FORMAT(too_long, "%090d", 1);
    struct leg *busy = dial(&rig.worker, "busy", 0), *ringing = dial(&rig.worker, "1", 0),
               *impossible = dial(&rig.worker, too_long, 0);
    assert_null(port_dial(rig.worker.ports[0],
                          &(struct dial_order){ { "", "", false }, .ring_ms = 0 }, NULL));
    RUN_UNTIL(rig.worker.ended == 3);
    assert_int_equal(busy->cause, CALL_BUSY);
    assert_int_equal(ringing->cause, CALL_NO_ANSWER); /* after an hour of simulated ringing */
    assert_int_equal(impossible->cause, CALL_FAILED);
}

static void test_hold_stops_one_call(void **state)
{
    (void)state;
    open_both();
    struct leg *held = dial(&rig.worker, "1", 100), *running = dial(&rig.worker, "2", 1000);
    RUN_UNTIL(held->blocks >= 5);
    call_hold(held->call, true);
    int blocks = held->blocks;
    RUN_UNTIL(running->ended);
    assert_int_equal(held->blocks, blocks);
    assert_int_equal(rig.exchange.legs[0].blocks, blocks + 1);
    call_hold(held->call, false);
    RUN_UNTIL(held->ended);
    assert_int_equal(held->blocks, 100);
}

static void test_either_end_may_die_and_return(void **state)
{
    (void)state;
    open_side(&rig.worker);
    assert_false(status(&rig.worker).up);
    assert_int_equal(status(&rig.worker).free_to_dial, 0);

    struct side *victims[] = { &rig.exchange, &rig.worker };
    open_side(&rig.exchange);
    for (size_t i = 0; i < COUNT_OF(victims); i++) {
        RUN_UNTIL(status(&rig.worker).up && status(&rig.exchange).up);
        struct leg *leg = dial(&rig.exchange, "1", 0);
        RUN_UNTIL(leg->blocks > 3);
        close_side(victims[i]);
        RUN_UNTIL(leg->ended && rig.worker.legs[i].ended);
        assert_int_equal(leg->cause, CALL_PORT_DOWN);
        assert_int_equal(rig.worker.legs[i].cause, CALL_PORT_DOWN);
        assert_false(status(victims[1 - i]).up);
        open_side(victims[i]);
    }
}

static void test_calls_spread_over_workers(void **state)
{
    (void)state;
    open_both();
    open_side(&rig.other);
    RUN_UNTIL(status(&rig.exchange).free_to_dial == 6);
    for (int i = 0; i < 6; i++)
        dial(&rig.exchange, "1", 10);
    RUN_UNTIL(rig.worker.ended == 3 && rig.other.ended == 3);
}

static void test_the_centre_wins_glare(void **state)
{
    (void)state;
    rig.config.loop.channels = 1;
    open_both();
    struct leg *from_phone = dial(&rig.exchange, "1", 10), *to_phone = dial(&rig.worker, "2", 10);
    RUN_UNTIL(from_phone->ended && to_phone->ended);
    assert_int_equal(from_phone->cause, CALL_PORT_DOWN);
    assert_int_equal(to_phone->blocks, 10);
}

static void test_channels_are_held_back_for_telephones(void **state)
{
    (void)state;
    rig.config.loop.held_back = 2;
    open_both();
    struct leg *to_phone = dial(&rig.worker, "1", 0);
    assert_int_equal(status(&rig.worker).free_to_dial, 0);
    struct leg *first = dial(&rig.exchange, "2", 0), *second = dial(&rig.exchange, "3", 0);
    RUN_UNTIL(first->blocks && second->blocks);
    call_hang_up(to_phone->call, CALL_NORMAL);
    RUN_UNTIL(to_phone->ended);
    assert_int_equal(status(&rig.worker).free_to_dial, 1);
}

static void test_all_channels_at_the_longest_delay(void **state)
{
    (void)state;
    rig.config.loop.channels = LEGS_MAX;
    rig.config.loop.delay.ms = 200;
    open_both();
    for (int i = 0; i < LEGS_MAX; i++)
        dial(&rig.worker, "1", 30);
    RUN_UNTIL(rig.exchange.ended == LEGS_MAX);
    for (int i = 0; i < LEGS_MAX; i++)
        assert_int_equal(rig.exchange.legs[i].last_heard, 30);
}

static void test_real_time_is_never_early(void **state)
{
    (void)state;
    rig.config.loop.real_time = true;
    open_both();
    int64_t start_ms = clock_steady_ms();
    struct leg *leg = dial(&rig.exchange, "1", 15);
    RUN_UNTIL(leg->ended);
    assert_true(clock_steady_ms() - start_ms >= 13 * 20);
}

static void test_a_second_exchange_is_refused(void **state)
{
    struct fault fault;
    (void)state;
    open_side(&rig.exchange);
    assert_int_equal(try_open(&rig.other, true, &fault), SMC_ERR_CONFLICT);
    assert_non_null(strstr(fault.detail, "another exchange"));
}

#define HELLO "\0\0\0\0\0\0\4\1\0\3\0"
#define SETUP "\1\0\0\0\0\0\7\0\0\0\0\0\0\0"
#define BYTES(literal) literal, sizeof(literal) - 1

static const struct bad_case {
    const char *bytes;
    size_t len;
} bad_cases[] = {
    { BYTES(SETUP) },                                  /* before the greeting */
    { BYTES("\0\0\0\0\0\0\4\2\0\3\0") },               /* another version */
    { BYTES("\0\0\0\0\0\0\4\1\7\0\0") },               /* too many channels */
    { BYTES(HELLO "\3\0\0\0\0\xff\xff") },             /* oversized */
    { BYTES(HELLO "\x09\0\0\0\0\0\0") },               /* an unknown type */
    { BYTES(HELLO "\2\0\0\3\xff\0\0") },               /* a slot past the last */
    { BYTES(HELLO "\1\0\0\0\0\0\7\0\0\0\0\0\0\x20") }, /* a number past the frame's end */
    { BYTES(HELLO SETUP SETUP) },                      /* a slot in use */
    { BYTES(HELLO SETUP "\3\0\0\0\0\0\1\0") },         /* a short block */
    { BYTES(HELLO SETUP "\4\0\0\0\0\0\1\x63") },       /* an unknown cause */
};

static void test_a_malformed_frame_ends_only_its_connection(void **state)
{
    char path[300], reply[256];
    (void)state;
    open_both();
    struct leg *leg = dial(&rig.worker, "1", 0);
    TEXT_FORMAT(path, "%s/loop.sock", rig.dir);
    for (size_t i = 0; i < COUNT_OF(bad_cases); i++) {
        int fd = rendezvous_connect(path);
        assert_int_equal(write(fd, bad_cases[i].bytes, bad_cases[i].len), bad_cases[i].len);
        RUN_UNTIL(read(fd, reply, sizeof reply) == 0);
        close(fd);
    }
    assert_false(leg->ended);
}

int main(void)
{
#define TEST(function) cmocka_unit_test_setup_teardown(function, set_up, tear_down)
    const struct CMUnitTest tests[] = {
        TEST(test_audio_is_played_out_before_the_end),
        TEST(test_causes),
        TEST(test_hold_stops_one_call),
        TEST(test_either_end_may_die_and_return),
        TEST(test_calls_spread_over_workers),
        TEST(test_the_centre_wins_glare),
        TEST(test_channels_are_held_back_for_telephones),
        TEST(test_all_channels_at_the_longest_delay),
        TEST(test_real_time_is_never_early),
        TEST(test_a_second_exchange_is_refused),
        TEST(test_a_malformed_frame_ends_only_its_connection),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
