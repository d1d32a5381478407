/* Our FXS ports against our FXO ports, and against a bare one for what ours do not do. */
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "channels/drivers/dahdi/device.h"
#include "gateway/base/text.h"
#include "tests/dahdi/bench.h"

#define FXS "signalling=fxs;channels=63-64;numbers=0199000001,0199000002;"
#define FXO "signalling=fxo;channels=67-68;numbers=0199000001,0199000002;line_rest=900ms;"
#define CENTRE_NUMBER "0809101003"
#define PHONE "0199000002"

/* An FXO port ignores rings for 2 s after it was opened or hung up. */
static void open_pair(const char *variant)
{
    char centre[128], far[128];
    TEXT_FORMAT(centre, FXS "caller_id=%s", variant);
    TEXT_FORMAT(far, FXO "caller_id=%s", variant);
    bench_open(centre, far);
    int64_t settled_ms = bench_now_ms() + 2200;
    AWAIT(bench_up(CENTRE) && bench_up(FAR) && bench_now_ms() > settled_ms);
}

static void talk(struct party *first_to_leave, struct party *other)
{
    AWAIT(first_to_leave->blocks >= 4 * BENCH_SPEECH_BLOCKS);
    call_hang_up(first_to_leave->call, CALL_NORMAL);
    AWAIT(first_to_leave->ended && other->ended);
    assert_int_equal(other->cause, CALL_NORMAL);
}

static void every_variant_of_caller_id_arrives(void **state)
{
    static const struct {
        const char *variant, *calling;
        int64_t after_ms, before_ms;
    } rows[] = {
        { "etsi", CENTRE_NUMBER, 2200, 2600 },          { "bellcore", CENTRE_NUMBER, 2200, 2600 },
        { "ring-pulse", CENTRE_NUMBER, 1400, 1900 },    { "dual-tone", CENTRE_NUMBER, 1000, 1400 },
        { "line-reversal", CENTRE_NUMBER, 1200, 1600 }, { "none", "", 4000, 4300 },
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (i)
            assert_int_equal(bench_close(state), 0);
        open_pair(rows[i].variant);
        bench.answers = true;
        struct party *caller = bench_dial(CENTRE, CENTRE_NUMBER, "+33199000002", 3000);
        struct party *callee = bench_await_offer(FAR);
        assert_string_equal(callee->calling, rows[i].calling);
        assert_string_equal(callee->called, PHONE);
        assert_in_range(callee->created_ms - caller->created_ms, rows[i].after_ms,
                        rows[i].before_ms);
        AWAIT(caller->blocks >= 2 * BENCH_SPEECH_BLOCKS);
        assert_true(bench_heard_whole(caller, callee));
        assert_true(bench_heard_whole(callee, caller));
    }
}

static void a_telephone_rings_for_10_seconds(void **state)
{
    (void)state;
    open_pair("etsi");
    struct party *caller = bench_place(
        CENTRE, &(struct dial_order){ { CENTRE_NUMBER, PHONE, true }, .ring_ms = 3000 });
    struct party *callee = bench_await_offer(FAR);
    assert_true(callee->withheld);
    assert_string_equal(callee->calling, "");
    AWAIT(caller->ended && callee->ended);
    assert_int_equal(caller->cause, CALL_NO_ANSWER);
    assert_in_range(caller->ended_ms - caller->created_ms, 10000, 10200);
    assert_int_equal(bench.offered_count[FAR], 1);
}

/* Each call is placed the moment that the one before has ended. */
static void calls_follow_each_other_whoever_dials_or_hangs_up(void **state)
{
    (void)state;
    open_pair("etsi");
    bench.answers = true;
    for (int i = 0; i < 4; i++) {
        bool phone_dials = i < 2;
        struct party *caller = phone_dials
                                   ? bench_dial(FAR, PHONE, i ? "*0809101003#" : CENTRE_NUMBER, 0)
                                   : bench_dial(CENTRE, CENTRE_NUMBER, PHONE, 0);
        struct party *callee = bench_await_offer(phone_dials ? CENTRE : FAR);
        assert_string_equal(callee->calling, phone_dials ? PHONE : CENTRE_NUMBER);
        if (phone_dials)
            assert_string_equal(callee->called, i ? "*0809101003" : CENTRE_NUMBER);
        talk(i % 2 ? callee : caller, i % 2 ? caller : callee);
        assert_true(bench_heard_whole(caller, callee));
    }
}

static void a_port_is_busy_or_unassigned(void **state)
{
    (void)state;
    open_pair("etsi");
    assert_true(port_reaches(bench.port[CENTRE], PHONE));
    assert_false(port_reaches(bench.port[CENTRE], "0199000003"));
    struct party *caller = bench_dial(CENTRE, CENTRE_NUMBER, "0199000003", 0);
    AWAIT(caller->ended);
    assert_int_equal(caller->cause, CALL_UNASSIGNED);

    bench_dial(FAR, PHONE, CENTRE_NUMBER, 0);
    AWAIT(port_status(bench.port[CENTRE]).in_use == 1);
    caller = bench_dial(CENTRE, CENTRE_NUMBER, PHONE, 0);
    AWAIT(caller->ended);
    assert_int_equal(caller->cause, CALL_BUSY);
}

static int telephone = -1;

static void hold_hook(int position, int64_t ms)
{
    int64_t until_ms = bench_now_ms() + ms;
    assert_true(device_set(telephone, DAHDI_HOOK, position));
    AWAIT(bench_now_ms() >= until_ms);
}

static void lift_bare_telephone(const char *centre)
{
    struct dahdi_params params;
    bench_open(centre, NULL);
    telephone = device_open(67, DRIVER_BLOCK_SAMPLES, &params, NULL);
    AWAIT(bench_up(CENTRE));
    hold_hook(DAHDI_OFFHOOK, 1000);
}

static int close_with_telephone(void **state)
{
    close(telephone);
    return bench_close(state);
}

static struct party *dial_in_pulses(const char *digits)
{
    struct dahdi_dialoperation operation = { .op = DAHDI_DIAL_OP_REPLACE };
    TEXT_FORMAT(operation.dialstr, "P%s", digits);
    assert_int_equal(ioctl(telephone, DAHDI_DIAL, &operation), 0);
    return bench_await_offer(CENTRE);
}

/* The ten pulses of a 0 alone take as long as this pause. */
static void the_time_of_pulses_is_no_pause(void **state)
{
    (void)state;
    lift_bare_telephone(FXS "digit_timeout=1s");
    assert_string_equal(dial_in_pulses("1090")->called, "1090");
}

static void a_telephone_lifted_again_at_once_gets_a_dial_tone(void **state)
{
    (void)state;
    lift_bare_telephone(FXS "line_rest=0ms");
    call_hang_up(dial_in_pulses("1")->call, CALL_UNASSIGNED);
    hold_hook(DAHDI_OFFHOOK, 1500);
    hold_hook(DAHDI_ONHOOK, 500);
    assert_int_equal(port_status(bench.port[CENTRE]).in_use, 0);
    hold_hook(DAHDI_OFFHOOK, 1000);
    assert_string_equal(dial_in_pulses("2")->called, "2");
}

static void a_port_is_down_until_there_is_a_tone_zone(void **state)
{
    int control = open("/dev/dahdi/ctl", O_RDWR);
    (void)state;

    for (int zone = 0; zone < DAHDI_TONE_ZONE_MAX; zone++)
        assert_true(device_set(control, DAHDI_FREEZONE, zone));
    close(control);
    bench_open(FXS, NULL);
    AWAIT(strstr(port_status(bench.port[CENTRE]).detail, "needs loadzone"));
    bench_shell("grep zone= /etc/dahdi/system.conf >/run/zone.conf; dahdi_cfg -c /run/zone.conf");
    AWAIT(bench_up(CENTRE));
}

int analogue_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(every_variant_of_caller_id_arrives, bench_close),
        cmocka_unit_test_teardown(a_telephone_rings_for_10_seconds, bench_close),
        cmocka_unit_test_teardown(calls_follow_each_other_whoever_dials_or_hangs_up, bench_close),
        cmocka_unit_test_teardown(a_port_is_busy_or_unassigned, bench_close),
        cmocka_unit_test_teardown(the_time_of_pulses_is_no_pause, close_with_telephone),
        cmocka_unit_test_teardown(a_telephone_lifted_again_at_once_gets_a_dial_tone,
                                  close_with_telephone),
        cmocka_unit_test_teardown(a_port_is_down_until_there_is_a_tone_zone, bench_close),
    };
    return cmocka_run_group_tests_name("analogue", tests, NULL, NULL);
}
