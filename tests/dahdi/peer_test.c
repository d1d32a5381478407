/* Our CPE side against bare libpri, made to do what a carrier's switch does and our network side
 * does not: overlap dialling, restarts, a free choice of channel, silence. */
#include <event2/event.h>
#include <libpri.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "channels/drivers/dahdi/device.h"
#include "tests/dahdi/bench.h"

#define E1_CPE "signalling=pri-cpe;channels=1-15,17-31;held_back=0;"

enum { PEER_D_CHANNEL = 47, ANY_CHANNEL = 0xff };

static struct {
    int fd;
    struct pri *pri;
    struct event *poll;
    bool frozen;
    pri_event last[PRI_EVENT_CONNECT_ACK + 1]; /* by type; e is 0 until one has come */
} peer;

static void on_poll(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what, (void)arg;
    while (device_event(peer.fd) != DAHDI_EVENT_NONE)
        continue;
    if (peer.frozen)
        return;
    pri_event *event = pri_check_event(peer.pri);
    if (!event)
        event = pri_schedule_run(peer.pri);
    if (event)
        peer.last[event->e] = *event;
}

static void open_with_peer(const char *centre)
{
    struct dahdi_params params;
    bench_open(centre, NULL);
    peer.fd = device_open(PEER_D_CHANNEL, 1024, &params, NULL);
    assert_true(peer.fd >= 0);
    peer.pri = pri_new(peer.fd, PRI_NETWORK, PRI_SWITCH_EUROISDN_E1);
    pri_set_overlapdial(peer.pri, 1);
    peer.poll = event_new(bench.base, -1, EV_PERSIST, on_poll, NULL);
    event_add(peer.poll, &(struct timeval){ .tv_usec = 10000 });
    AWAIT(bench_up(CENTRE) && peer.last[PRI_EVENT_DCHAN_UP].e);
}

static int close_with_peer(void **state)
{
    event_free(peer.poll);
    close(peer.fd);
    memset(&peer, 0, sizeof peer);
    return bench_close(state);
}

static pri_event await_event(int type)
{
    AWAIT(peer.last[type].e);
    pri_event event = peer.last[type];
    peer.last[type].e = 0;
    return event;
}

static q931_call *peer_dial(int channel, bool exclusive, int bearer, const char *called,
                            bool complete)
{
    q931_call *call = pri_new_call(peer.pri);
    struct pri_sr *setup = pri_sr_new();
    pri_sr_set_channel(setup, channel, exclusive, 0);
    pri_sr_set_bearer(setup, bearer, PRI_LAYER_1_ALAW);
    pri_sr_set_called(setup, (char *)called, PRI_UNKNOWN, complete);
    pri_sr_set_caller(setup, "199000001", NULL, PRI_NATIONAL_ISDN, PRES_ALLOWED_NETWORK_NUMBER);
    assert_int_equal(pri_setup(peer.pri, call, setup), 0);
    pri_sr_free(setup);
    return call;
}

static void overlap_digits_are_collected(void **state)
{
    (void)state;
    open_with_peer(E1_CPE "overlap=yes");
    q931_call *call = peer_dial(1, true, PRI_TRANS_CAP_SPEECH, "080910", false);
    await_event(PRI_EVENT_SETUP_ACK);
    for (const char *digit = "1003"; *digit; digit++)
        pri_information(peer.pri, call, *digit);
    struct party *callee = bench_await_offer(CENTRE);
    assert_string_equal(callee->called, "0809101003");
    assert_string_equal(callee->calling, "0199000001");
    call_answer(callee->call);
    await_event(PRI_EVENT_ANSWER);

    call = peer_dial(2, true, PRI_TRANS_CAP_SPEECH, "012345678901234567890123456789", false);
    await_event(PRI_EVENT_SETUP_ACK);
    for (int i = 0; i < 3; i++)
        pri_information(peer.pri, call, '1');
    assert_int_equal(await_event(PRI_EVENT_HANGUP_REQ).hangup.cause, PRI_CAUSE_UNALLOCATED);
    assert_int_equal(bench.offered_count[CENTRE], 1);
}

static void set_ups_get_a_channel_or_a_cause(void **state)
{
    (void)state;
    open_with_peer("signalling=pri-cpe;channels=1-2;held_back=0");
    peer_dial(1, true, PRI_TRANS_CAP_DIGITAL, "1", true);
    assert_int_equal(await_event(PRI_EVENT_HANGUP).hangup.cause, 88);
    peer_dial(9, true, PRI_TRANS_CAP_SPEECH, "1", true);
    assert_int_equal(await_event(PRI_EVENT_HANGUP).hangup.cause, 82);
    peer_dial(2, true, PRI_TRANS_CAP_SPEECH, "1", true);
    assert_int_equal(await_event(PRI_EVENT_PROCEEDING).proceeding.channel & 0xff, 2);
    peer_dial(2, true, PRI_TRANS_CAP_SPEECH, "1", true);
    assert_int_equal(await_event(PRI_EVENT_HANGUP).hangup.cause, 44);
    peer_dial(2, false, PRI_TRANS_CAP_SPEECH, "1", true);
    assert_int_equal(await_event(PRI_EVENT_PROCEEDING).proceeding.channel & 0xff, 1);
    peer_dial(ANY_CHANNEL, false, PRI_TRANS_CAP_SPEECH, "1", true);
    assert_int_equal(await_event(PRI_EVENT_HANGUP).hangup.cause, 34);
    assert_int_equal(bench.offered_count[CENTRE], 2);
}

static void a_restart_ends_the_call_on_its_channel(void **state)
{
    (void)state;
    open_with_peer(E1_CPE);
    bench.answers = true;
    peer_dial(3, true, PRI_TRANS_CAP_SPEECH, "1", true);
    struct party *restarted = bench_await_offer(CENTRE);
    peer_dial(4, true, PRI_TRANS_CAP_SPEECH, "1", true);
    struct party *other = bench_await_offer(CENTRE);
    pri_reset(peer.pri, 3);
    await_event(PRI_EVENT_RESTART_ACK);
    assert_true(restarted->ended);
    assert_int_equal(restarted->cause, CALL_PORT_DOWN);
    assert_false(other->ended);
    assert_int_equal(bench_free(CENTRE), 29);
}

static void a_refused_channel_is_avoided(void **state)
{
    (void)state;
    open_with_peer(E1_CPE);
    struct party *caller = bench_dial(CENTRE, "0809101000", "0199000001", 3000);
    pri_event setup = await_event(PRI_EVENT_RING);
    assert_int_equal(setup.ring.channel & 0xff, 31);
    assert_int_equal(setup.ring.layer1, PRI_LAYER_1_ALAW);
    pri_hangup(peer.pri, setup.ring.call, PRI_CAUSE_REQUESTED_CHAN_UNAVAIL);
    AWAIT(caller->ended);
    assert_int_equal(caller->cause, CALL_PORT_DOWN);
    bench_dial(CENTRE, "0809101000", "0199000001", 3000);
    assert_int_equal(await_event(PRI_EVENT_RING).ring.channel & 0xff, 30);
}

static void a_dead_d_channel_costs_no_retry_and_ends_in_a_restart(void **state)
{
    (void)state;
    open_with_peer(E1_CPE);
    peer.frozen = true;
    struct party *caller = bench_dial(CENTRE, "0809101000", "0199000001", 1000);
    AWAIT(caller->ended && !bench_up(CENTRE));
    assert_int_equal(caller->cause, CALL_PORT_DOWN);
    assert_string_equal(port_status(bench.port[CENTRE]).detail, "D channel down");

    device_set(peer.fd, DAHDI_FLUSH, DAHDI_FLUSH_ALL);
    peer.frozen = false;
    assert_int_equal(await_event(PRI_EVENT_RESTART).restart.channel & 0xff, 31);
    AWAIT(bench_free(CENTRE) == 30);
}

static void step_wall_clock(time_t seconds)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    now.tv_sec += seconds;
    assert_int_equal(clock_settime(CLOCK_REALTIME, &now), 0);
}

/* A SETUP that meets with silence is sent twice, and T303 runs for 4 s after each. */
static void a_clock_step_moves_no_timer(void **state)
{
    static const time_t steps_s[] = { 3600, -3600 };
    (void)state;
    open_with_peer(E1_CPE);
    for (size_t i = 0; i < COUNT_OF(steps_s); i++) {
        struct party *caller = bench_dial(CENTRE, "0809101000", "0199000001", 3000);
        await_event(PRI_EVENT_RING);
        step_wall_clock(steps_s[i]);
        pri_reset(peer.pri, 1); /* any frame has the timers looked at */
        AWAIT(caller->ended);
        assert_string_equal(caller->detail, "Q.850 18");
        assert_in_range(caller->ended_ms - caller->created_ms, 8000, 8200);
    }
}

int peer_tests(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(overlap_digits_are_collected, close_with_peer),
        cmocka_unit_test_teardown(set_ups_get_a_channel_or_a_cause, close_with_peer),
        cmocka_unit_test_teardown(a_restart_ends_the_call_on_its_channel, close_with_peer),
        cmocka_unit_test_teardown(a_refused_channel_is_avoided, close_with_peer),
        cmocka_unit_test_teardown(a_dead_d_channel_costs_no_retry_and_ends_in_a_restart,
                                  close_with_peer),
        cmocka_unit_test_teardown(a_clock_step_moves_no_timer, close_with_peer),
    };
    return cmocka_run_group_tests_name("peer", tests, NULL, NULL);
}
