/* A call as call.h describes it, through the real modem and tone detector. */
#include "tests/fuzz/fuzz.h"

#include "dsp/tones.h"
#include "tests/fuzz/call.h"

static void play_frame(struct call *call, const struct modem_burst *burst,
                       const struct modem_frame *frame)
{
    int16_t block[CALL_BLOCK];
    struct modem_tx *tx = modem_tx_new();
    modem_tx_start(tx, burst, frame->bytes, frame->len);
    for (size_t count; (count = modem_tx_fill(tx, block, CALL_BLOCK));)
        call_play(call, block, count);
    modem_tx_free(tx);
    call_pause(call, 60);
}

static void play_key(struct call *call, char key)
{
    int16_t block[CALL_BLOCK];
    struct tones_tx *tx = tones_tx_new();
    struct tones_style style = { -16, key == TONES_CAS ? 80 : 50, 50 };
    tones_tx_start(tx, &style, (char[]){ key, '\0' });
    for (size_t count; (count = tones_tx_fill(tx, block, CALL_BLOCK));)
        call_play(call, block, count);
    tones_tx_free(tx);
}

void fuzz_input(struct reader input)
{
    call_run(input, &(struct call_medium){ play_frame, play_key, .seconds_max = 12 });
}
