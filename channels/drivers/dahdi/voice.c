#include "channels/drivers/dahdi/voice.h"

#include <errno.h>
#include <event2/event.h>
#include <math.h>
#include <spandsp.h>
#include <string.h>
#include <unistd.h>

#include "channels/drivers/dahdi/layout.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { LOST_BLOCKS_MAX = 500 };

static const int16_t silence[DRIVER_BLOCK_SAMPLES];

static int16_t amplify(int16_t sample, float gain)
{
    return (int16_t)fmaxf(INT16_MIN, fminf(INT16_MAX, (float)sample * gain));
}

static void decode(const struct voice *voice, const uint8_t *codes, int16_t *block)
{
    for (size_t i = 0; i < DRIVER_BLOCK_SAMPLES; i++)
        block[i] = voice->alaw ? alaw_to_linear(codes[i]) : ulaw_to_linear(codes[i]);
    for (size_t i = 0; voice->rx_gain != 1 && i < DRIVER_BLOCK_SAMPLES; i++)
        block[i] = amplify(block[i], voice->rx_gain);
}

static void encode(const struct voice *voice, const int16_t *block, uint8_t *codes)
{
    for (size_t i = 0; i < DRIVER_BLOCK_SAMPLES; i++) {
        int sample = voice->tx_gain == 1 ? block[i] : amplify(block[i], voice->tx_gain);
        codes[i] = voice->alaw ? linear_to_alaw(sample) : linear_to_ulaw(sample);
    }
}

/* Events are kept for later, because a write meets them in the middle of a handler. */
static bool collect_events(struct voice *voice)
{
    bool any = false;
    for (int event; (event = device_event(voice->fd)) != DAHDI_EVENT_NONE; any = true) {
        if (event == DAHDI_EVENT_WRITE_UNDERRUN)
            voice->playing = false;
        else if (event == DAHDI_EVENT_READ_OVERRUN)
            voice->overrun = true;
        else if (voice->event_count < VOICE_EVENTS_MAX)
            voice->events[voice->event_count++] = event;
    }
    return any;
}

static void hand_over_events(struct voice *voice)
{
    for (size_t i = 0; i < voice->event_count && voice->listening; i++)
        voice->handlers->event(voice, voice->events[i]);
    voice->event_count = 0;
}

static bool read_block(struct voice *voice, int16_t *block)
{
    uint8_t codes[DRIVER_BLOCK_SAMPLES];
    ssize_t len;

    while ((len = read(voice->fd, codes, sizeof codes)) < 0 && errno == ELAST &&
           collect_events(voice))
        continue;
    if (len == sizeof codes) {
        decode(voice, codes, block);
        return true;
    }
    if (len < 0 && errno != EAGAIN && errno != EINTR && errno != ELAST) {
        voice->failed = true;
        voice_listen(voice, false);
    }
    return false;
}

/* Keeps the sample count true after this process was held up for longer than the buffers last. */
static void make_up_for_overrun(struct voice *voice, int64_t lost_blocks)
{
    log_warning("audio lost: the machine is too busy", LOG_INT("timeslot", voice->timeslot),
                LOG_INT("lost_ms", lost_blocks * VOICE_BLOCK_MS));
    for (int64_t i = 0; i < lost_blocks && i < LOST_BLOCKS_MAX && voice->listening; i++)
        voice->handlers->heard(voice, silence);
}

void voice_catch_up(struct voice *voice)
{
    int16_t block[DRIVER_BLOCK_SAMPLES];
    int64_t now_ms = clock_steady_ms();
    int64_t due_blocks = (now_ms - voice->last_read_ms) / VOICE_BLOCK_MS;

    voice->last_read_ms = now_ms;
    for (int taken = 0; voice->listening && taken <= DAHDI_MAX_NUM_BUFS; taken++) {
        bool got = read_block(voice, block);
        hand_over_events(voice);
        if (!got || !voice->listening)
            break;
        due_blocks--;
        voice->blocks_heard++;
        voice->handlers->heard(voice, block);
    }
    if (voice->overrun && due_blocks > 0)
        make_up_for_overrun(voice, due_blocks);
    voice->overrun = false;
}

static void on_readable(evutil_socket_t fd, short what, void *voice)
{
    (void)fd, (void)what;
    voice_catch_up(voice);
}

void voice_listen(struct voice *voice, bool on)
{
    if (on == voice->listening)
        return;
    voice->listening = on;
    if (!on) {
        event_del(voice->readable);
        return;
    }
    device_set(voice->fd, DAHDI_FLUSH, DAHDI_FLUSH_ALL);
    voice->playing = voice->overrun = false;
    voice->event_count = 0;
    voice->last_read_ms = clock_steady_ms();
    event_add(voice->readable, NULL);
}

void voice_send(struct voice *voice, const int16_t *block)
{
    uint8_t codes[DRIVER_BLOCK_SAMPLES];
    ssize_t len;

    encode(voice, block, codes);
    while ((len = write(voice->fd, codes, sizeof codes)) < 0 && errno == ELAST &&
           collect_events(voice))
        continue;
    if (len > 0)
        voice->playing = true;
}

void voice_begin_sending(struct voice *voice)
{
    for (int i = 0; i < voice->ahead_blocks; i++)
        voice_send(voice, silence);
}

void voice_discard_unsent(struct voice *voice)
{
    device_set(voice->fd, DAHDI_FLUSH, DAHDI_FLUSH_WRITE);
    voice->playing = false;
}

/* NULL when the type suits; else the word that system.conf needs. An analogue port is set up with
 * the signalling of its opposite. */
static const char *wanted_type(const struct config_span *settings, int type)
{
    if (layout_is_pri(settings))
        return type == DAHDI_SIG_CLEAR ? NULL : "bchan";
    if (text_equal(settings->signalling, "fxs"))
        return type == DAHDI_SIG_FXOKS || type == DAHDI_SIG_FXOLS ? NULL : "fxoks or fxols";
    return type == DAHDI_SIG_FXSKS || type == DAHDI_SIG_FXSLS ? NULL : "fxsks or fxsls";
}

static bool configure(int fd, const struct config_span *settings, struct dahdi_params *params)
{
    int law = text_equal(settings->law, "alaw")   ? DAHDI_LAW_ALAW
              : text_equal(settings->law, "ulaw") ? DAHDI_LAW_MULAW
                                                  : DAHDI_LAW_DEFAULT;

    /* An echo canceller would eat a modem's reply, and a card's key detector would mute DTMF.
     * Few cards have the latter. */
    device_set(fd, DAHDI_TONEDETECT, 0);
    return (!layout_is_pri(settings) || device_set(fd, DAHDI_AUDIOMODE, 1)) &&
           device_set(fd, DAHDI_ECHOCANCEL, 0) && device_set(fd, DAHDI_SETLAW, law) &&
           device_set(fd, DAHDI_SETLINEAR, 0) && device_set(fd, DAHDI_BUFFER_EVENTS, 1) &&
           device_params(fd, params);
}

bool voice_open(struct voice *voice, int channel, const struct config_span *settings,
                struct event_base *base, const struct voice_handlers *handlers, struct fault *fault)
{
    struct dahdi_params params;
    int fd = device_open(channel, DRIVER_BLOCK_SAMPLES, &params, fault);
    if (fd < 0)
        return false;

    const char *wanted = wanted_type(settings, params.sigtype);
    if (wanted || !configure(fd, settings, &params)) {
        fault_describe(fault, SMC_ERR_UNAVAILABLE, NULL, "channel %d: %s%s", channel,
                       wanted ? "system.conf must set it up as " : "",
                       wanted ? wanted : strerror(errno));
        close(fd);
        return false;
    }
    *voice = (struct voice){
        .fd = fd,
        .timeslot = params.chanpos,
        .alaw = params.curlaw == DAHDI_LAW_ALAW,
        .handlers = handlers,
        .readable = memory_checked(event_new(base, fd, EV_READ | EV_PERSIST, on_readable, voice)),
        .rx_gain = (float)pow(10, settings->rx_gain_db / 20),
        .tx_gain = (float)pow(10, settings->tx_gain_db / 20),
        .ahead_blocks = (int)(settings->write_ahead.ms / VOICE_BLOCK_MS),
    };
    return true;
}

void voice_close(struct voice *voice)
{
    if (voice->fd < 0)
        return;
    event_free(voice->readable);
    close(voice->fd);
    *voice = (struct voice){ .fd = -1 };
}
