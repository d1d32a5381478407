/* voice.c - the centre reads messages to whoever answers.
 *
 *     greeting -> first reading -> second reading -> menu -> next message ... -> farewell
 *
 * A message is delivered once one reading has been played through, but it is reported only when
 * the listener is done with it, so that the report can say which key was pressed. */
#include <stdlib.h>

#include "channels/link/class.h"
#include "channels/link/fax/answer_tone.h"
#include "channels/link/voice/activity.h"
#include "channels/link/voice/playlist.h"
#include "dsp/tones.h"
#include "gateway/base/memory.h"

enum {
    GREETING_TALK = LINK_MS(120), /* less is a click */
    GREETING_OVER = LINK_MS(800), /* of quiet after it */
    NO_GREETING = LINK_MS(2500),
    PAUSE = LINK_MS(600), /* also covers the line's delay, before a text counts as heard */
    KEY_WAIT = LINK_MS(5000),
    KEY_GUARD = LINK_MS(300), /* one press may come both as a tone and as a signal */
    FAREWELL_ROOM = LINK_MS(8000),
};

enum phase { GREETING, READING, REPEATING, MENU, DECLINING, FAREWELL };

struct voice {
    struct link link;
    struct link_setup setup;
    enum phase phase;
    struct playlist playlist;
    struct activity activity;
    struct tones_rx *keys;
    struct answer_tone *fax;
    uint32_t now, limit, deaf_until;
    char pressed; /* and not yet obeyed */

    const struct link_message *message; /* under way, or NULL */
    bool heard;                         /* that message, to its end */
    bool any_heard;
};

static const struct clip *prompt(const struct voice *voice, enum spoken_phrase phrase)
{
    return &voice->setup.rendition.prompts[phrase];
}

static void enter(struct voice *voice, enum phase phase)
{
    voice->phase = phase;
    voice->playlist = (struct playlist){ 0 };
}

static void say(struct voice *voice, enum spoken_phrase phrase, uint32_t pause)
{
    playlist_add(&voice->playlist, prompt(voice, phrase), pause);
}

static bool has_room_for(const struct voice *voice, size_t samples)
{
    return voice->now + samples + FAREWELL_ROOM <= voice->limit;
}

static size_t reading_samples(const struct voice *voice)
{
    const struct rendition *rendition = voice->message->rendition;
    return rendition->heading.count + rendition->text.count + 2 * (size_t)PAUSE;
}

static void add_reading(struct voice *voice)
{
    playlist_add(&voice->playlist, &voice->message->rendition->heading, PAUSE);
    playlist_add(&voice->playlist, &voice->message->rendition->text, PAUSE);
}

/* `report` says what became of a message that was not heard. */
static void settle(struct voice *voice, struct link_report report)
{
    if (!voice->message)
        return;
    if (voice->heard)
        report.result = LINK_DELIVERED;
    voice->message = NULL;
    voice->heard = false;
    voice->setup.host->sent(voice->setup.arg, &report);
}

static void interrupt(struct voice *voice, const char *detail)
{
    settle(voice, (struct link_report){ .result = LINK_INTERRUPTED,
                                        .detail = voice->heard ? NULL : detail });
}

/* Adds to what is already in the playlist. */
static void start_message(struct voice *voice)
{
    voice->message = voice->setup.host->next(voice->setup.arg);
    if (voice->message && voice->any_heard && !has_room_for(voice, 2 * reading_samples(voice)))
        settle(voice, (struct link_report){ .result = LINK_POSTPONED });
    if (!voice->message) {
        voice->phase = FAREWELL;
        say(voice, SAY_GOODBYE, PAUSE);
        return;
    }
    say(voice, voice->any_heard ? SAY_NEXT : SAY_HELLO, PAUSE);
    add_reading(voice);
}

static void finish_message(struct voice *voice, bool confirmed)
{
    settle(voice, (struct link_report){ .confirmed = confirmed });
    enter(voice, READING);
    if (confirmed)
        say(voice, SAY_THANKS, PAUSE);
    start_message(voice);
}

static void offer_menu(struct voice *voice)
{
    bool offered = voice->message->offers_opt_out;
    size_t samples =
        prompt(voice, SAY_MENU)->count + (offered ? prompt(voice, SAY_OPT_OUT)->count + PAUSE : 0);
    if (!has_room_for(voice, samples + KEY_WAIT)) {
        finish_message(voice, false);
        return;
    }
    enter(voice, MENU);
    say(voice, SAY_MENU, offered ? PAUSE : KEY_WAIT);
    if (offered)
        say(voice, SAY_OPT_OUT, KEY_WAIT);
}

static void read_once_more(struct voice *voice)
{
    enter(voice, voice->heard ? REPEATING : READING);
    add_reading(voice);
}

static void decline(struct voice *voice)
{
    settle(voice, (struct link_report){ .result = LINK_INTERRUPTED,
                                        .declined = true,
                                        .detail = "the listener refused further calls" });
    enter(voice, FAREWELL);
    say(voice, SAY_DECLINED, PAUSE);
    say(voice, SAY_GOODBYE, PAUSE);
}

/* The call ends, since its other messages may be the same sender's. */
static void opt_out(struct voice *voice)
{
    settle(voice, (struct link_report){ .result = LINK_INTERRUPTED,
                                        .opted_out = true,
                                        .detail = "the listener opted out" });
    enter(voice, FAREWELL);
    say(voice, SAY_OPTED_OUT, PAUSE);
    say(voice, SAY_GOODBYE, PAUSE);
}

static void obey(struct voice *voice, char key)
{
    if (!voice->message)
        return;
    if (key == KEY_CONFIRM && voice->heard) {
        finish_message(voice, true);
    } else if (key == KEY_REPEAT && has_room_for(voice, reading_samples(voice))) {
        read_once_more(voice);
    } else if (key == KEY_OPT_OUT && voice->message->offers_opt_out) {
        opt_out(voice);
    } else if (key == KEY_DECLINE && voice->phase == DECLINING) {
        decline(voice);
    } else if (key == KEY_DECLINE) {
        enter(voice, DECLINING);
        say(voice, SAY_DECLINE_AGAIN, KEY_WAIT);
    }
}

static void on_first_reading_over(struct voice *voice)
{
    const struct clip *text = &voice->message->rendition->text;
    voice->heard = voice->any_heard = true;
    if (!has_room_for(voice, prompt(voice, SAY_AGAIN)->count + text->count)) {
        offer_menu(voice);
        return;
    }
    enter(voice, REPEATING);
    say(voice, SAY_AGAIN, PAUSE);
    playlist_add(&voice->playlist, text, PAUSE);
}

static bool greeting_is_over(const struct voice *voice)
{
    bool greeted = voice->activity.talk_samples >= GREETING_TALK;
    return voice->activity.quiet_samples >= (greeted ? GREETING_OVER : NO_GREETING) ||
           voice->now >= LINK_MS(voice->setup.config->speech.greeting.ms);
}

/* The playlist has run out. */
static enum link_end advance(struct voice *voice)
{
    switch (voice->phase) {
    case GREETING:
        if (greeting_is_over(voice)) {
            enter(voice, READING);
            start_message(voice);
        }
        break;
    case READING:
        on_first_reading_over(voice);
        break;
    case REPEATING:
        offer_menu(voice);
        break;
    case MENU:
        finish_message(voice, false);
        break;
    case DECLINING:
        if (voice->heard)
            finish_message(voice, false);
        else
            read_once_more(voice);
        break;
    case FAREWELL:
        return LINK_END_RELEASED;
    }
    return LINK_RUNNING;
}

static void on_key(struct link *link, char key)
{
    struct voice *voice = CONTAINER_OF(link, struct voice, link);
    if (voice->now < voice->deaf_until || key == TONES_CAS)
        return;
    voice->pressed = key;
    voice->deaf_until = voice->now + KEY_GUARD;
}

static void on_tone(void *link, const struct tones_key *key)
{
    on_key(link, key->key);
}

static void obey_pressed_key(struct voice *voice)
{
    const struct link_host *host = voice->setup.host;
    uint8_t key = (uint8_t)voice->pressed;
    voice->pressed = '\0';
    if (host->frame)
        host->frame(
            voice->setup.arg,
            &(struct link_frame){
                .ok = true, .type = "DTMF", .bytes = &key, .len = 1, .at_samples = voice->now });
    obey(voice, (char)key);
}

static enum link_end step(struct link *link, const int16_t *in, int16_t *out, size_t count)
{
    struct voice *voice = CONTAINER_OF(link, struct voice, link);
    voice->now += (uint32_t)count;
    tones_rx_feed(voice->keys, in, count);
    if (voice->phase == GREETING)
        activity_feed(&voice->activity, in, count);
    bool fax_answered = !voice->any_heard && answer_tone_heard(voice->fax, in, count);
    if (voice->pressed)
        obey_pressed_key(voice);
    bool playing = playlist_play(&voice->playlist, out, count);

    if (fax_answered || voice->now >= voice->limit) {
        interrupt(voice, fax_answered ? NULL : "the call reached its time limit");
        return fax_answered ? LINK_END_NO_PEER : LINK_END_TIME_LIMIT;
    }
    return playing ? LINK_RUNNING : advance(voice);
}

static void hang_up(struct link *link)
{
    interrupt(CONTAINER_OF(link, struct voice, link), NULL);
}

static struct link *create(const struct link_setup *setup)
{
    if (setup->role != LINK_CENTRE || !setup->rendition.prompts)
        return NULL;
    struct voice *voice = MEMORY_NEW(struct voice);
    voice->setup = *setup;
    voice->limit = LINK_MS(setup->config->speech.call_limit.ms);
    voice->keys = memory_checked(tones_rx_new(on_tone, &voice->link));
    voice->fax = answer_tone_new();
    return &voice->link;
}

static void destroy(struct link *link)
{
    struct voice *voice = CONTAINER_OF(link, struct voice, link);
    tones_rx_free(voice->keys);
    answer_tone_free(voice->fax);
    free(voice);
}

const struct link_class voice_class = { .name = "voice",
                                        .create = create,
                                        .destroy = destroy,
                                        .step = step,
                                        .hang_up = hang_up,
                                        .key = on_key };
