/* A choice byte, then any samples, or a frame that must be heard as it was sent. */
#include "tests/fuzz/fuzz.h"

#include "dsp/modem.h"
#include "tests/fuzz/call.h"

static void on_frame(void *arg, const struct modem_frame *frame)
{
    REQUIRE(frame->len <= MODEM_FRAME_MAX && frame->start_sample <= frame->end_sample);
    if (frame->verdict != MODEM_FRAME_OK)
        return;
    REQUIRE(frame->len == frame->bytes[1] + 3u && call_checksum(frame->bytes, frame->len) == 0);
    *(struct modem_frame *)arg = *frame;
}

static void feed_burst(struct modem_rx *rx, enum modem_standard standard, const uint8_t *bytes,
                       size_t len)
{
    int16_t block[CALL_BLOCK];
    struct modem_tx *tx = modem_tx_new();
    modem_tx_start(tx, &(struct modem_burst){ standard, -16, 0, 80, 5 }, bytes, len);
    for (size_t count; (count = modem_tx_fill(tx, block, CALL_BLOCK));)
        modem_rx_feed(rx, block, count);
    modem_tx_free(tx);
}

void fuzz_input(struct reader input)
{
    static const int16_t silence[MODEM_RATE_HZ / 4];
    uint8_t choice = fuzz_byte(&input);
    enum modem_standard standard = choice & 1 ? MODEM_BELL202 : MODEM_V23;
    struct modem_frame heard = { 0 }, sent;
    struct modem_rx *rx = modem_rx_new(on_frame, &heard);
    if (choice & 2) {
        if (choice & 4)
            feed_burst(rx, standard, NULL, 0);
        int16_t *samples = memory_copy(input.next, input.left);
        modem_rx_feed(rx, samples, input.left / sizeof *samples);
        modem_rx_feed(rx, silence, COUNT_OF(silence));
        free(samples);
    } else if (call_take_frame(&input, &sent)) {
        feed_burst(rx, standard, sent.bytes, sent.len);
        modem_rx_feed(rx, silence, COUNT_OF(silence));
        REQUIRE(heard.len == sent.len && memcmp(heard.bytes, sent.bytes, sent.len) == 0);
    }
    modem_rx_free(rx);
}
