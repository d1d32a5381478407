/* Our network side against our CPE side. */
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "gateway/base/text.h"
#include "tests/dahdi/bench.h"

#define E1_CPE "signalling=pri-cpe;channels=1-15,17-31;"
#define E1_NET "signalling=pri-net;channels=32-46,48-62;"
#define T1_CPE "signalling=pri-cpe;switch_type=ni2;channels=95-117;"
#define T1_NET "signalling=pri-net;switch_type=ni2;channels=71-93;"
#define ALL "held_back=0;"
#define CENTRE_NUMBER "0809101000"
#define PHONE "0199000001"

static void open_pair(const char *centre, const char *far)
{
    bench_open(centre, far);
    AWAIT(bench_up(CENTRE) && bench_up(FAR));
}

static size_t count_ended(void)
{
    size_t ended = 0;
    for (size_t i = 0; i < bench.party_count; i++)
        ended += bench.parties[i].ended;
    return ended;
}

static bool all_have_heard(size_t parties, size_t blocks)
{
    size_t done = 0;
    for (size_t i = 0; i < bench.party_count; i++)
        done += bench.parties[i].blocks >= blocks;
    return done == parties;
}

static void dial_many(enum side from, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char number[16];
        TEXT_FORMAT(number, "01990000%02zu", bench.party_count);
        bench_dial(from, CENTRE_NUMBER, number, 3000);
    }
}

static void fill_the_span(size_t channels)
{
    assert_int_equal(bench_free(CENTRE), channels);
    bench.answers = true;
    bench.quiet_blocks = 25; /* so many CONNECTs queue up on the D channel */
    dial_many(CENTRE, channels / 2);
    dial_many(FAR, channels - channels / 2);
    AWAIT(all_have_heard(2 * channels, BENCH_HEARD_BLOCKS));
    assert_int_equal(port_status(bench.port[CENTRE]).in_use, channels);
    assert_null(port_dial(bench.port[CENTRE],
                          &(struct dial_order){ { "", PHONE, false }, .ring_ms = 1 }, 0));

    size_t pairs = 0;
    for (struct party *caller = bench.parties; caller < bench.parties + channels; caller++) {
        for (size_t i = channels; i < 2 * channels; i++) {
            struct party *callee = &bench.parties[i];
            pairs += text_equal(caller->called, callee->called) &&
                     bench_heard_whole(caller, callee) && bench_heard_whole(callee, caller);
        }
        call_hang_up(caller->call, CALL_NORMAL);
    }
    assert_int_equal(pairs, channels);
    AWAIT(count_ended() == 2 * channels);
    for (size_t i = 0; i < 2 * channels; i++)
        assert_int_equal(bench.parties[i].cause, CALL_NORMAL);
    assert_int_equal(bench_free(CENTRE), channels);
}

static void e1_carries_30_calls_sample_for_sample(void **state)
{
    (void)state;
    open_pair(E1_CPE ALL, E1_NET ALL);
    fill_the_span(30);
}

static void t1_carries_23_calls_in_ulaw(void **state)
{
    (void)state;
    open_pair(T1_NET ALL, T1_CPE ALL);
    bench.ulaw = true;
    fill_the_span(23);
}

static void causes_cross_the_line(void **state)
{
    static const struct {
        enum call_cause sent, received;
        const char *detail;
    } rows[] = {
        { CALL_BUSY, CALL_BUSY, "Q.850 17" },
        { CALL_NO_ANSWER, CALL_NO_ANSWER, "Q.850 19" },
        { CALL_UNASSIGNED, CALL_UNASSIGNED, "Q.850 1" },
        { CALL_UNREACHABLE, CALL_UNREACHABLE, "Q.850 27" },
        { CALL_REJECTED, CALL_REJECTED, "Q.850 21" },
        { CALL_CONGESTION, CALL_CONGESTION, "Q.850 34" },
        { CALL_FAILED, CALL_FAILED, "Q.850 127" },
        { CALL_PORT_DOWN, CALL_CONGESTION, "Q.850 41" },
        { CALL_NORMAL, CALL_NO_ANSWER, "Q.850 16" },
    };
    (void)state;
    open_pair(E1_CPE, E1_NET);
    for (size_t i = 0; i < 2 * COUNT_OF(rows); i++) {
        enum side from = i % 2 ? FAR : CENTRE;
        struct party *caller = bench_dial(from, CENTRE_NUMBER, PHONE, 3000);
        struct party *callee = bench_await_offer(!from);
        call_hang_up(callee->call, rows[i / 2].sent);
        AWAIT(caller->ended && callee->ended);
        assert_string_equal(caller->detail, rows[i / 2].detail);
        assert_int_equal(caller->cause, rows[i / 2].received);
        assert_int_equal(callee->cause, rows[i / 2].sent);
    }
}

static void ringing_ends_on_time(void **state)
{
    (void)state;
    open_pair(E1_CPE, E1_NET);
    struct party *caller = bench_dial(CENTRE, CENTRE_NUMBER, PHONE, 1500);
    struct party *callee = bench_await_offer(FAR);
    AWAIT(caller->ended && callee->ended);
    assert_int_equal(caller->cause, CALL_NO_ANSWER);
    assert_in_range(caller->ended_ms - caller->created_ms, 1500, 2000);
}

static void numbers_keep_their_form(void **state)
{
    (void)state;
    open_pair(E1_CPE "number_type=national;called_prefix=080910", E1_NET);
    bench_place(CENTRE,
                &(struct dial_order){ { CENTRE_NUMBER, "+33199000001", true }, .ring_ms = 3000 });
    struct party *callee = bench_await_offer(FAR);
    assert_string_equal(callee->calling, CENTRE_NUMBER);
    assert_string_equal(callee->called, "+33199000001");
    assert_true(callee->withheld);

    bench_dial(FAR, "", "1003", 3000);
    callee = bench_await_offer(CENTRE);
    assert_string_equal(callee->calling, "");
    assert_string_equal(callee->called, "0809101003");
    assert_false(callee->withheld);

    struct party *caller = bench_dial(CENTRE, CENTRE_NUMBER, "me@example", 3000);
    AWAIT(caller->ended);
    assert_int_equal(caller->cause, CALL_UNASSIGNED);
}

static void the_last_audio_is_played_before_hanging_up(void **state)
{
    (void)state;
    open_pair(E1_CPE "write_ahead=300ms", E1_NET "answer_delay=700ms");
    bench.answers = true;
    struct party *caller = bench_dial(CENTRE, CENTRE_NUMBER, PHONE, 3000);
    caller->hangs_up_after_speaking = true;
    AWAIT(caller->answered);
    assert_in_range(bench_now_ms() - caller->created_ms, 700, 1000);
    struct party *callee = bench.offered[FAR];
    AWAIT(caller->ended && callee->ended);
    assert_int_equal(caller->blocks, BENCH_SPEECH_BLOCKS);
    assert_true(bench_heard_whole(callee, caller));
}

static double energy_db(const int16_t *samples, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (double)samples[i] * samples[i];
    return 10 * log10(sum);
}

static double change_db(const struct party *speaker, const struct party *listener)
{
    return energy_db(listener->heard, COUNT_OF(listener->heard)) -
           energy_db(speaker->said, COUNT_OF(speaker->said));
}

static void gains_apply_each_way(void **state)
{
    (void)state;
    open_pair(E1_CPE "tx_gain_db=-6;rx_gain_db=-10", E1_NET);
    bench.answers = true;
    struct party *caller = bench_dial(CENTRE, CENTRE_NUMBER, PHONE, 3000);
    AWAIT(all_have_heard(2, 2 * BENCH_SPEECH_BLOCKS));
    assert_float_equal(change_db(caller, bench.offered[FAR]), -6, 0.2);
    assert_float_equal(change_db(bench.offered[FAR], caller), -10, 0.2);
}

static void held_back_channels_stay_free_for_incoming_calls(void **state)
{
    (void)state;
    open_pair(E1_CPE "held_back=4", E1_NET ALL);
    bench.answers = true;
    dial_many(CENTRE, 26);
    assert_int_equal(bench_free(CENTRE), 0);
    dial_many(FAR, 4);
    AWAIT(all_have_heard(60, 1));
}

static void in_glare_the_network_wins(void **state)
{
    (void)state;
    open_pair("signalling=pri-cpe;channels=5;" ALL, "signalling=pri-net;channels=36;" ALL);
    bench.answers = true;
    struct party *loser = bench_dial(CENTRE, CENTRE_NUMBER, PHONE, 3000);
    struct party *winner = bench_dial(FAR, PHONE, CENTRE_NUMBER, 3000);
    AWAIT(loser->ended && winner->blocks > 2 * BENCH_SPEECH_BLOCKS);
    assert_int_equal(loser->cause, CALL_PORT_DOWN);
    assert_string_equal(loser->detail, "glare");
    assert_int_equal(bench.offered_count[FAR], 0);
    assert_true(bench_heard_whole(winner, bench.offered[CENTRE]));
}

static void a_pulled_cable_ends_calls_and_the_span_comes_back(void **state)
{
    (void)state;
    open_pair(E1_CPE ALL, E1_NET ALL);
    bench.answers = true;
    dial_many(CENTRE, 3);
    AWAIT(all_have_heard(6, 1));
    bench_cable(false);
    dial_many(CENTRE, 1);
    unsigned changes = bench.changes[CENTRE];
    AWAIT(count_ended() == 7 && bench.changes[CENTRE] > changes);
    struct port_status status = port_status(bench.port[CENTRE]);
    bool red = strstr(status.detail, "red alarm");
    bench_cable(true);
    assert_true(red && !status.up && !status.free_to_dial);
    for (size_t i = 0; i < 7; i++)
        assert_int_equal(bench.parties[i].cause, CALL_PORT_DOWN);

    AWAIT(bench_free(CENTRE) == 30 && bench_free(FAR) == 30);
    struct party *caller = bench_dial(CENTRE, CENTRE_NUMBER, PHONE, 3000);
    AWAIT(caller->blocks > 2 * BENCH_SPEECH_BLOCKS);
    assert_true(bench_heard_whole(caller, bench.offered[FAR]));
}

#define T1_DEVICE "/sys/bus/dahdi_devices/devices/dynamic:loc:2/"

static void a_removed_device_is_opened_again_when_it_returns(void **state)
{
    (void)state;
    open_pair(T1_NET ALL, T1_CPE ALL);
    bench.answers = true;
    struct party *caller = bench_dial(CENTRE, CENTRE_NUMBER, PHONE, 3000);
    AWAIT(caller->blocks);
    bench_shell("echo 1 >" T1_DEVICE "unassign_span");
    AWAIT(caller->ended && strstr(port_status(bench.port[CENTRE]).detail, "does not exist"));
    assert_int_equal(caller->cause, CALL_PORT_DOWN);

    bench_shell("echo 1:5:71 >" T1_DEVICE "assign_span;"
                "printf 'bchan=71-93\\ndchan=94\\n' >/run/t1.conf; dahdi_cfg -c /run/t1.conf");
    AWAIT(bench_free(CENTRE) == 23 && bench_free(FAR) == 23);
    caller = bench_dial(CENTRE, CENTRE_NUMBER, PHONE, 3000);
    AWAIT(caller->blocks);
}

static void a_stalled_process_keeps_the_sample_count(void **state)
{
    (void)state;
    open_pair(E1_CPE, E1_NET);
    bench.answers = true;
    struct party *caller = bench_dial(CENTRE, CENTRE_NUMBER, PHONE, 3000);
    AWAIT(caller->blocks);
    int64_t start_ms = bench_now_ms() - (int64_t)caller->blocks * 20;
    nanosleep(&(struct timespec){ .tv_sec = 2 }, NULL);
    AWAIT(caller->blocks >= 150);
    assert_in_range(bench_now_ms() - start_ms, 2900, 3100);
}

static void expect_down(const char *centre, const char *far, const char *why)
{
    bench_open(centre, far);
    AWAIT(strstr(port_status(bench.port[CENTRE]).detail, why));
    assert_false(bench_up(CENTRE));
}

static void a_wrong_set_up_is_explained(void **state)
{
    expect_down("channels=1-31", NULL, "channel 16: system.conf must set it up as bchan");
    bench_close(state);
    expect_down("channels=900-901", NULL, "channel 900: it does not exist");
    bench_close(state);
    expect_down("channels=31-32", NULL, "channels 31 and 32 are on different lines");
    bench_close(state);
    expect_down("signalling=fxs;channels=67;numbers=1", NULL, "as fxoks or fxols");
    bench_close(state);
    expect_down(E1_CPE, "signalling=pri-cpe;channels=32-46", "the other end is pri-cpe too");
}

static void a_device_out_of_reach_says_how_to_mend_it(void **state)
{
    enum { NOBODY = 65534, DIALOUT = 20 };
    (void)state;

    assert_int_equal(chmod("/dev/dahdi/ctl", 0600), 0);
    assert_int_equal(seteuid(NOBODY), 0);
    expect_down(E1_CPE, NULL,
                "/dev/dahdi/channel: permission denied; add smcgw's user to the group dialout");
    assert_int_equal(seteuid(0) || setegid(DIALOUT) || seteuid(NOBODY), 0);
    AWAIT(strstr(port_status(bench.port[CENTRE]).detail,
                 "/dev/dahdi/ctl: permission denied; have udev give it mode 0660"));
}

static int become_root_again(void **state)
{
    return seteuid(0) || setegid(0) || chmod("/dev/dahdi/ctl", 0660) || bench_close(state);
}

int pri_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(e1_carries_30_calls_sample_for_sample, bench_close),
        cmocka_unit_test_teardown(t1_carries_23_calls_in_ulaw, bench_close),
        cmocka_unit_test_teardown(causes_cross_the_line, bench_close),
        cmocka_unit_test_teardown(ringing_ends_on_time, bench_close),
        cmocka_unit_test_teardown(numbers_keep_their_form, bench_close),
        cmocka_unit_test_teardown(the_last_audio_is_played_before_hanging_up, bench_close),
        cmocka_unit_test_teardown(gains_apply_each_way, bench_close),
        cmocka_unit_test_teardown(held_back_channels_stay_free_for_incoming_calls, bench_close),
        cmocka_unit_test_teardown(in_glare_the_network_wins, bench_close),
        cmocka_unit_test_teardown(a_pulled_cable_ends_calls_and_the_span_comes_back, bench_close),
        cmocka_unit_test_teardown(a_removed_device_is_opened_again_when_it_returns, bench_close),
        cmocka_unit_test_teardown(a_stalled_process_keeps_the_sample_count, bench_close),
        cmocka_unit_test_teardown(a_wrong_set_up_is_explained, bench_close),
        cmocka_unit_test_teardown(a_device_out_of_reach_says_how_to_mend_it, become_root_again),
    };
    return cmocka_run_group_tests_name("pri", tests, NULL, NULL);
}
