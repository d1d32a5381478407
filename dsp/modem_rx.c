/* modem_rx.c - the receiver: compares the two tones' energy over the last bit. */
#include "dsp/modem.h"

#include <complex.h>
#include <stdlib.h>

#include "dsp/fsk.h"
#include "dsp/level.h"

enum { WINDOW = 7, LEADER_SAMPLES = 120, STEADY_SAMPLES = 4000 };
enum state { HUNTING, IDLE, CHARACTER, TAIL };

struct modem_rx {
    modem_frame_fn *on_frame;
    void *arg;
    float complex tones[2][WINDOW];
    float window[WINDOW];
    float complex last_mark, turn;
    float energy, leader_energy;
    enum state state;
    unsigned run, bit_count, character;
    uint64_t now;
    struct modem_frame frame;
};

struct modem_rx *modem_rx_new(modem_frame_fn *on_frame, void *arg)
{
    struct modem_rx *rx = calloc(1, sizeof *rx);
    if (!rx)
        return NULL;
    rx->on_frame = on_frame;
    rx->arg = arg;
    for (int i = 0; i < WINDOW; i++) {
        rx->tones[FSK_MARK][i] = (float complex)cexp(-2 * I * M_PI * 1200 / MODEM_RATE_HZ * i);
        rx->tones[FSK_SPACE][i] = (float complex)cexp(-2 * I * M_PI * 2200 / MODEM_RATE_HZ * i);
    }
    return rx;
}

void modem_rx_free(struct modem_rx *rx)
{
    free(rx);
}

bool modem_rx_busy(const struct modem_rx *rx)
{
    return rx->state != HUNTING && rx->run < STEADY_SAMPLES;
}

static void report(struct modem_rx *rx, enum modem_verdict verdict)
{
    rx->frame.verdict = verdict;
    rx->frame.end_sample = rx->now;
    rx->on_frame(rx->arg, &rx->frame);
    rx->state = TAIL;
}

static void hunt(struct modem_rx *rx, bool pure_mark, float complex mark)
{
    rx->run = pure_mark ? rx->run + 1 : 0;
    rx->turn = pure_mark ? rx->turn + mark * conjf(rx->last_mark) : 0;
    rx->last_mark = mark;
    if (rx->run < LEADER_SAMPLES)
        return;
    bool high = cargf(rx->turn) > 2 * M_PI * 1250 / MODEM_RATE_HZ;
    rx->frame = (struct modem_frame){ .standard = high ? MODEM_V23 : MODEM_BELL202,
                                      .start_sample = rx->now - rx->run,
                                      .level_dbm0 = level_dbm0(sqrtf(2 * rx->energy / WINDOW)),
                                      .snr_db = 30 };
    rx->leader_energy = rx->energy;
    rx->state = IDLE;
}

static void take_bit(struct modem_rx *rx, bool mark)
{
    rx->character |= (unsigned)mark << rx->bit_count++;
    if (rx->bit_count == 1 && mark)
        rx->state = IDLE;
    if (rx->bit_count < FSK_CHARACTER_BITS)
        return;
    struct modem_frame *frame = &rx->frame;
    frame->bytes[frame->len++] = (uint8_t)(rx->character >> 1);
    rx->state = IDLE;
    if (frame->len < 3 || frame->len < frame->bytes[1] + 3u)
        return;
    unsigned sum = 0;
    for (size_t i = 0; i < frame->len; i++)
        sum += frame->bytes[i];
    report(rx, sum % 256 ? MODEM_FRAME_BAD_CHECKSUM : MODEM_FRAME_OK);
}

static void take_sample(struct modem_rx *rx, float sample)
{
    float complex tone[2] = { 0 };
    float energy = 0, power[2];
    for (int i = 0; i < WINDOW; i++) {
        rx->window[i] = i + 1 < WINDOW ? rx->window[i + 1] : sample;
        energy += rx->window[i] * rx->window[i];
        tone[0] += rx->window[i] * rx->tones[0][i];
        tone[1] += rx->window[i] * rx->tones[1][i];
    }
    for (int i = 0; i < 2; i++)
        power[i] = crealf(tone[i]) * crealf(tone[i]) + cimagf(tone[i]) * cimagf(tone[i]);
    bool mark = power[FSK_MARK] > power[FSK_SPACE];
    rx->energy += (energy - rx->energy) / 8;
    rx->now++;
    if (rx->state == HUNTING) {
        hunt(rx, mark && energy > 2000 && power[FSK_MARK] > 0.3f * WINDOW * energy, tone[1]);
        return;
    }
    rx->run++;
    if (rx->energy < rx->leader_energy / 8 || rx->energy > rx->leader_energy * 16) {
        if (rx->state != TAIL)
            report(rx, rx->frame.len ? MODEM_FRAME_CUT : MODEM_FRAME_EMPTY);
        rx->state = HUNTING;
        rx->run = 0;
    } else if (rx->state == IDLE && !mark) {
        rx->state = CHARACTER;
        rx->run = rx->bit_count = rx->character = 0;
    } else if (rx->state == CHARACTER && rx->run * 3 >= rx->bit_count * 20 + 8) {
        take_bit(rx, mark);
    }
}

void modem_rx_feed(struct modem_rx *rx, const int16_t *samples, size_t count)
{
    for (size_t i = 0; i < count; i++)
        take_sample(rx, samples[i]);
}
