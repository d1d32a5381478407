/* listener_session.c - somebody picks up, says hello and listens. The listener understands no
 * words, and takes a long pause in the speech as the moment to press a key. */
#include <stdlib.h>
#include <string.h>

#include "channels/link/voice/activity.h"
#include "channels/sim/exchange.h"
#include "channels/sim/wav.h"
#include "dsp/level.h"
#include "dsp/tones.h"
#include "gateway/base/memory.h"

enum {
    PICK_UP = LINK_MS(300),
    KEY_AFTER = LINK_MS(2000), /* of quiet */
    PATIENCE = LINK_MS(15000),
    SPEECH_LEAST = LINK_MS(1000),
    BEEP_LONGEST = LINK_MS(700), /* a calling fax's tone is no speech */
    CALL_LONGEST = LINK_MS(21 * 60 * 1000),
    KEYS_MAX = 255,
};

struct listener {
    struct session session;
    struct phone *phone;
    struct listener_habits habits;
    struct activity activity;
    struct tones_tx *keypad;
    struct writer heard; /* samples */
    uint32_t now, talk_at_last_key, talk_at_last_pause;
    bool heard_speech;
    char keys[KEYS_MAX + 1];
    size_t key_count;
};

/* A hum with a voice's pitch, three syllables a second. */
static int16_t greeting_sample(uint32_t at)
{
    float turn = 2 * (float)M_PI * (float)(at % 8000) / 8000, sum = 0;
    for (int harmonic = 2; harmonic <= 6; harmonic++)
        sum += sinf(turn * 170 * (float)harmonic) / (float)harmonic;
    return level_sample(level_peak(-12) * sum * powf(sinf(turn * 1.5f), 2));
}

static void greet(const struct listener *listener, int16_t *out)
{
    for (uint32_t i = 0, at = listener->now; i < DRIVER_BLOCK_SAMPLES; i++, at++)
        if (at >= PICK_UP && at - PICK_UP < LINK_MS(listener->habits.greeting_s * 1000))
            out[i] = greeting_sample(at - PICK_UP);
}

static void press_next_key(struct listener *listener)
{
    static const struct tones_style style = { .level_dbm0 = -10, .on_ms = 100, .off_ms = 60 };
    size_t choices = strlen(listener->habits.keys);
    listener->talk_at_last_key = listener->activity.talk_samples;
    if (choices == 0 || listener->key_count == KEYS_MAX)
        return;
    char *key = &listener->keys[listener->key_count];
    *key = listener->habits.keys[listener->key_count++ % choices];
    tones_tx_start(listener->keypad, &style, key);
}

static void attend(struct listener *listener)
{
    const struct activity *activity = &listener->activity;
    listener->heard_speech |= activity->talk_samples - listener->talk_at_last_pause > BEEP_LONGEST;
    if (activity->quiet_samples < KEY_AFTER)
        return;
    listener->talk_at_last_pause = activity->talk_samples;
    if (listener->heard_speech &&
        activity->talk_samples - listener->talk_at_last_key > SPEECH_LEAST)
        press_next_key(listener);
}

static bool step(struct session *session, const int16_t *in, int16_t *out)
{
    struct listener *listener = CONTAINER_OF(session, struct listener, session);
    writer_bytes(&listener->heard, in, DRIVER_BLOCK_SAMPLES * sizeof *in);
    activity_feed(&listener->activity, in, DRIVER_BLOCK_SAMPLES);
    attend(listener);
    memset(out, 0, DRIVER_BLOCK_SAMPLES * sizeof *out);
    greet(listener, out);
    tones_tx_fill(listener->keypad, out, DRIVER_BLOCK_SAMPLES);
    listener->now += DRIVER_BLOCK_SAMPLES;

    uint32_t waited = listener->heard_speech ? listener->activity.quiet_samples : listener->now;
    return waited < PATIENCE + LINK_MS(listener->habits.greeting_s * 1000) &&
           listener->now < CALL_LONGEST;
}

static void keep_what_was_heard(const struct listener *listener)
{
    struct writer wav = { 0 };
    wav_write((const int16_t *)(const void *)listener->heard.bytes, listener->now, &wav);
    phone_receive_file(listener->phone,
                       json_pack("{ss sf ss}", "kind", "voice", "seconds", listener->now / 8000.0,
                                 "keys", listener->keys),
                       "wav", "audio/wav", &wav);
}

static void finish(struct session *session)
{
    struct listener *listener = CONTAINER_OF(session, struct listener, session);
    if (listener->heard_speech)
        keep_what_was_heard(listener);
    writer_free(&listener->heard);
    tones_tx_free(listener->keypad);
    free(listener);
}

struct session *listener_session_new(struct phone *phone)
{
    struct listener *listener = MEMORY_NEW(struct listener);
    listener->session = (struct session){ .step = step, .finish = finish };
    listener->phone = phone;
    listener->habits = phone->setting.listener;
    listener->keypad = memory_checked(tones_tx_new());
    return &listener->session;
}
