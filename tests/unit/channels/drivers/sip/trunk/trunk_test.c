/* The driver as its host sees it: two trunks that face each other on loopback. */
#include "channels/drivers/driver.h"

#include <event2/event.h>
#include <spandsp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/text.h"
#include "tests/unit/unit.h"

enum { DEADLINE_MS = 60000, SETTINGS_MAX = 16, LOUD = 8000 };

extern const struct driver sip_driver;

struct side {
    struct port *port;
    struct call *call; /* the last that came in */
    char calling[32], called[32], keys[8], detail[64];
    bool withheld;
    int incoming, answered, ended;
    enum call_cause cause;
    dtmf_tx_state_t *tones; /* played first */
    int blocks_to_say;      /* then it hangs up */
    int loud_blocks_heard;
};

static struct event_base *base;
static struct config *config;
static struct side centre, far;

static void on_incoming(void *arg, struct call *call, const struct call_numbers *numbers)
{
    struct side *side = call->user = arg;
    side->call = call;
    side->incoming++;
    side->withheld = numbers->withheld;
    TEXT_COPY(side->calling, numbers->calling);
    TEXT_COPY(side->called, numbers->called);
}

static void on_answered(struct call *call)
{
    ((struct side *)call->user)->answered++;
}

static void on_audio(struct call *call, const int16_t *in, int16_t *out)
{
    struct side *side = call->user;

    side->loud_blocks_heard +=
        abs(in[0] - LOUD) < LOUD / 16 && in[DRIVER_BLOCK_SAMPLES - 1] == in[0];
    if (!side->blocks_to_say || !far.answered || dtmf_tx(side->tones, out, DRIVER_BLOCK_SAMPLES))
        return;
    for (int i = 0; i < DRIVER_BLOCK_SAMPLES; i++)
        out[i] = LOUD;
    if (--side->blocks_to_say == 0)
        call_hang_up(call, CALL_NORMAL);
}

static void on_key(struct call *call, char key)
{
    struct side *side = call->user;
    strncat(side->keys, &key, strlen(side->keys) < sizeof side->keys - 1);
}

static void on_ended(struct call *call, enum call_cause cause, const char *detail)
{
    struct side *side = call->user;
    side->ended++;
    side->cause = cause;
    TEXT_COPY(side->detail, detail);
}

static void on_changed(void *arg, struct port *port)
{
    (void)arg;
    (void)port;
}

#define RUN_UNTIL(condition)                                                                       \
    for (int64_t deadline = clock_steady_ms() + DEADLINE_MS; !(condition);) {                      \
        assert_true(clock_steady_ms() < deadline);                                                 \
        event_base_loopexit(base, &(struct timeval){ .tv_usec = 5000 });                           \
        event_base_dispatch(base);                                                                 \
    }

/* The process id makes the address ours alone. extra ends with NULL. */
static void configure(const char *const *extra)
{
    char texts[4][64];
    const char *settings[SETTINGS_MAX] = { "trunk.a.mode=static", "trunk.b.mode=static",
                                           "trunk.b.far_end=yes", "trunk.a.retry=100ms",
                                           "trunk.b.retry=100ms", "trunk.a.timeout=30s" };
    static const char *const addresses[][2] = { { "a.listen", "5070" },
                                                { "a.server", "5072" },
                                                { "b.listen", "5072" },
                                                { "b.server", "5070" } };
    size_t count = 6;
    int id = getpid();

    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        TEXT_FORMAT(texts[i], "trunk.%s=127.%d.%d.%d:%s", addresses[i][0], 128 + (id >> 16),
                    id >> 8 & 255, id & 255, addresses[i][1]);
        settings[count++] = texts[i];
    }
    while (*extra)
        settings[count++] = *extra++;
    struct config_source source = { .overrides = settings, .override_count = count };
    assert_int_equal(config_load(&source, &config, NULL), SMC_OK);
}

static enum smc_err open_side(struct side *side, struct fault *fault)
{
    static const struct port_host host = { on_incoming, on_answered, on_audio,
                                           on_key,      on_ended,    .changed = on_changed };
    struct port_setup setup = { base, config, &host, side, .far_end = side == &far };

    assert_int_equal(sip_driver.count(&setup), 1);
    return sip_driver.open(&setup, 0, &side->port, fault);
}

static void connect_sides(const char *const *extra)
{
    configure(extra);
    assert_int_equal(open_side(&far, NULL), SMC_OK);
    assert_int_equal(open_side(&centre, NULL), SMC_OK);
    RUN_UNTIL(port_status(centre.port).up && port_status(far.port).up);
}

static void close_side(struct side *side)
{
    if (side->port)
        sip_driver.close(side->port);
    side->port = NULL;
}

static int clean_up(void **state)
{
    (void)state;
    close_side(&centre);
    close_side(&far);
    if (centre.tones)
        dtmf_tx_free(centre.tones);
    config_free(config);
    centre = far = (struct side){ 0 };
    return 0;
}

static struct call *dial(struct side *side)
{
    struct dial_order order = { { "0809101000", "+33199000001", true }, .ring_ms = 1 };
    return port_dial(side->port, &order, side);
}

static void test_a_call_carries_keys_and_its_last_audio(void **state)
{
    (void)state;
    connect_sides((const char *[]){ "trunk.b.codecs=ulaw", NULL });
    centre.tones = dtmf_tx_init(NULL);
    dtmf_tx_set_timing(centre.tones, 60, 80);
    dtmf_tx_put(centre.tones, "1#", -1);
    centre.blocks_to_say = 10;
    assert_non_null(dial(&centre));
    RUN_UNTIL(far.incoming);
    assert_string_equal(far.calling, "0809101000");
    assert_string_equal(far.called, "+33199000001");
    assert_true(far.withheld);
    call_answer(far.call);
    RUN_UNTIL(centre.ended && far.ended);
    assert_string_equal(far.keys, "1#");
    assert_int_equal(far.loud_blocks_heard, 10);
    assert_int_equal(far.cause, CALL_NORMAL);
    assert_int_equal(port_status(centre.port).in_use, 0);
}

static void test_each_refusal_arrives_as_it_was_meant(void **state)
{
    (void)state;
    connect_sides((const char *[]){ NULL });
    for (enum call_cause cause = CALL_BUSY; cause <= CALL_CONGESTION; cause++) {
        far.incoming = centre.ended = 0;
        assert_non_null(dial(&centre));
        RUN_UNTIL(far.incoming);
        call_hang_up(far.call, cause);
        RUN_UNTIL(centre.ended);
        assert_int_equal(centre.cause, cause);
    }
    assert_int_equal(centre.answered, 0);
}

static void test_ringing_lasts_min_ring_and_is_then_cancelled(void **state)
{
    (void)state;
    connect_sides((const char *[]){ "trunk.a.min_ring=1s", NULL });
    int64_t start_ms = clock_steady_ms();
    assert_non_null(dial(&centre));
    RUN_UNTIL(centre.ended && far.ended);
    assert_true(clock_steady_ms() - start_ms >= 990);
    assert_int_equal(centre.cause, CALL_NO_ANSWER);
    assert_string_equal(far.detail, "SIP CANCEL");
}

static void test_channels_are_limited_and_held_back(void **state)
{
    (void)state;
    connect_sides((const char *[]){ "trunk.a.channels=2", "trunk.a.held_back=1",
                                    "trunk.a.min_ring=2m", "trunk.b.min_ring=2m", NULL });
    assert_int_equal(port_status(centre.port).free_to_dial, 1);
    assert_non_null(dial(&centre));
    assert_null(dial(&centre));
    assert_non_null(dial(&far));
    RUN_UNTIL(centre.incoming && far.incoming);
    assert_non_null(dial(&far));
    RUN_UNTIL(far.ended);
    assert_int_equal(far.cause, CALL_BUSY);
    assert_int_equal(centre.incoming, 1);

    close_side(&centre);
    assert_int_equal(centre.ended, 2);
    assert_int_equal(centre.cause, CALL_PORT_DOWN);
    RUN_UNTIL(far.ended == 3);
}

static void test_a_call_to_a_dead_peer_costs_nothing_and_the_trunk_recovers(void **state)
{
    (void)state;
    connect_sides((const char *[]){ "trunk.a.timeout=500ms", NULL });
    close_side(&far);
    assert_non_null(dial(&centre));
    RUN_UNTIL(centre.ended);
    assert_int_equal(centre.cause, CALL_PORT_DOWN);
    assert_true(text_starts_with(port_status(centre.port).detail, "no answer from 127."));
    assert_null(dial(&centre));
    assert_int_equal(open_side(&far, NULL), SMC_OK);
    RUN_UNTIL(port_status(centre.port).up);
}

static const struct mistake {
    const char *name; /* the key that is blamed */
    const char *settings[3];
} mistakes[] = {
    { "server", { "trunk.a.server=sip:host" } },
    { "domain", { "trunk.a.domain=a b" } },
    { "listen", { "trunk.a.listen=[::1" } },
    { "advertise", { "trunk.a.advertise=localhost" } },
    { "allow", { "trunk.a.allow=127.0.0.0/33" } },
    { "user", { "trunk.a.mode=register" } },
    { "auth_user", { "trunk.a.auth_user=a\"b" } },
    { "dial_rules", { "trunk.a.dial_rules=0>+33, 9" } },
    { "codecs", { "trunk.a.codecs=alaw, g729" } },
    { "held_back", { "trunk.a.held_back=31" } },
    { "rtp_port_max", { "trunk.a.rtp_port_max=16440" } },
    { "tls_ca", { "trunk.a.transport=tls", "trunk.a.tls_ca=Makefile" } },
    { "tls_certificate", { "trunk.a.transport=tls", "trunk.a.tls_certificate=Makefile" } },
};

static void test_a_mistake_names_its_key(void **state)
{
    const struct mistake *mistake = *state;
    struct fault fault;

    configure(mistake->settings);
    assert_int_equal(open_side(&centre, &fault), SMC_ERR_INVALID);
    assert_string_equal(fault.field, mistake->name);
    clean_up(state);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(test_a_call_carries_keys_and_its_last_audio, clean_up),
        cmocka_unit_test_teardown(test_each_refusal_arrives_as_it_was_meant, clean_up),
        cmocka_unit_test_teardown(test_ringing_lasts_min_ring_and_is_then_cancelled, clean_up),
        cmocka_unit_test_teardown(test_channels_are_limited_and_held_back, clean_up),
        cmocka_unit_test_teardown(test_a_call_to_a_dead_peer_costs_nothing_and_the_trunk_recovers,
                                  clean_up),
    };
    log_configure("test", "error", "text");
    base = event_base_new();
    int failures = cmocka_run_group_tests(tests, NULL, NULL);

    RUN_TABLE(failures, mistakes, test_a_mistake_names_its_key);
    event_base_free(base);
    return failures;
}
