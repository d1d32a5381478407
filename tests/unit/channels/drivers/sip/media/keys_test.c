#include "channels/drivers/sip/media/keys.h"

#include <spandsp.h>
#include <string.h>

#include "tests/unit/unit.h"

enum { BLOCK = DRIVER_BLOCK_SAMPLES, BLOCKS = 200 };

static const struct timing {
    const char *name;
    int on_ms, off_ms;
} timings[] = {
    { "40 ms keys", 40, 60 },
    { "50 ms keys and gaps", 50, 50 },
    { "100 ms keys", 100, 70 },
};

static void test_tones_become_events_and_none_leaks(void **state)
{
    const struct timing *timing = *state;
    static const char dialled[] = "1123456789*0#ABCDD";

    for (int lead = 0; lead < BLOCK; lead += 13) {
        int16_t audio[BLOCKS * BLOCK] = { 0 };
        dtmf_tx_state_t *tones = dtmf_tx_init(NULL);
        struct key_sender *sender = key_sender_new();
        struct key_receiver receiver = { 0 };
        char heard[BLOCKS] = "";
        size_t count = 0, ends = 0;

        dtmf_tx_set_timing(tones, timing->on_ms, timing->off_ms);
        dtmf_tx_put(tones, dialled, -1);
        dtmf_tx(tones, audio + lead, BLOCKS * BLOCK - lead);
        for (uint32_t at = 0; at < BLOCKS * BLOCK; at += BLOCK) {
            struct key_event event;
            if (!key_sender_step(sender, audio + at, &event)) {
                assert_memory_equal(audio + at, (int16_t[BLOCK]){ 0 }, sizeof(int16_t[BLOCK]));
                continue;
            }
            char key = key_receive(&receiver, 1, at + BLOCK - event.duration, event.payload, 4);
            assert_int_equal(key != 0, event.first);
            if (key)
                heard[count++] = key;
            if (event.payload[1] & 0x80) {
                int duration_ms = (event.payload[2] << 8 | event.payload[3]) / 8;
                assert_in_range(duration_ms, 40, timing->on_ms + 40);
                ends++;
            }
        }
        assert_string_equal(heard, dialled);
        assert_int_equal(ends, count);
        key_sender_free(sender);
        dtmf_tx_free(tones);
    }
}

static void test_other_audio_is_only_delayed(void **state)
{
    (void)state;
    struct key_sender *sender = key_sender_new();
    struct key_event event;

    for (int number = 1; number < 10; number++) {
        int16_t block[BLOCK] = { (int16_t)number };
        assert_false(key_sender_step(sender, block, &event));
        assert_int_equal(block[0], number > KEY_LAG_BLOCKS ? number - KEY_LAG_BLOCKS : 0);
    }
    key_sender_free(sender);
}

static void test_each_event_counts_once(void **state)
{
    (void)state;
    static const uint8_t hash[] = { 11, 10, 0, 160 }, flash[] = { 16, 0, 0, 160 };
    struct key_receiver receiver = { 0 };

    assert_int_equal(key_receive(&receiver, 0, 0, hash, 3), 0);
    assert_int_equal(key_receive(&receiver, 0, 0, hash, 4), '#');
    assert_int_equal(key_receive(&receiver, 0, 800, hash, 4), '#');
    assert_int_equal(key_receive(&receiver, 0, 0, hash, 4), 0); /* overtaken by the next */
    assert_int_equal(key_receive(&receiver, 0, 800, hash, 4), 0);
    assert_int_equal(key_receive(&receiver, 5, 800, hash, 4), '#');
    assert_int_equal(key_receive(&receiver, 5, 1600, flash, 4), 0);
}

static void test_keys_keep_their_rhythm_through_jitter(void **state)
{
    (void)state;
    static const int arrivals[] = { 0, 8, 10, 17, 20, 100 }; /* sent every 5 turns; then a pause */
    static const int expected[] = { 3, 8, 13, 18, 23, 103 };
    struct key_queue queue = { 0 };
    size_t sent = 0, heard = 0;

    for (int turn = 0; turn < 110; turn++) {
        if (sent < COUNT_OF(arrivals) && arrivals[sent] == turn) {
            key_queue_put(&queue, (char)('0' + sent), (uint32_t)turn / 5 * 5 * BLOCK, 3 * BLOCK);
            sent++;
        }
        char key = key_queue_step(&queue);
        if (!key)
            continue;
        assert_int_equal(key, '0' + heard);
        assert_int_equal(turn, expected[heard++]);
    }
    assert_int_equal(heard, COUNT_OF(expected));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_other_audio_is_only_delayed),
        cmocka_unit_test(test_each_event_counts_once),
        cmocka_unit_test(test_keys_keep_their_rhythm_through_jitter),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);

    RUN_TABLE(failures, timings, test_tones_become_events_and_none_leaks);
    return failures;
}
