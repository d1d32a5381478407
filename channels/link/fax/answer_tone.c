#include "channels/link/fax/answer_tone.h"

#include <spandsp.h>
#include <stdlib.h>

#include "gateway/base/memory.h"

struct answer_tone {
    modem_connect_tones_rx_state_t *detector;
    bool heard;
};

struct answer_tone *answer_tone_new(void)
{
    struct answer_tone *tone = MEMORY_NEW(struct answer_tone);
    tone->detector = memory_checked(
        modem_connect_tones_rx_init(NULL, MODEM_CONNECT_TONES_FAX_CED_OR_PREAMBLE, NULL, NULL));
    return tone;
}

void answer_tone_free(struct answer_tone *tone)
{
    modem_connect_tones_rx_free(tone->detector);
    free(tone);
}

bool answer_tone_heard(struct answer_tone *tone, const int16_t *samples, size_t count)
{
    if (!tone->heard) {
        modem_connect_tones_rx(tone->detector, samples, (int)count);
        tone->heard = modem_connect_tones_rx_get(tone->detector) != MODEM_CONNECT_TONES_NONE;
    }
    return tone->heard;
}
