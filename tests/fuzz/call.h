/* call.h - one call to a link, with the input as the far end.
 *
 * The input is a protocol byte, a byte of CALL_ flags, and events. An event's first byte is its
 * kind plus 8 times the tenths of a second of silence before it. A frame is then a type, a length
 * and a payload; keys and samples are a length and so many bytes. */
#pragma once
#include "channels/link/link.h"
#include "dsp/modem.h"

enum {
    CALL_BLOCK = 160,
    CALL_IN_TURN = 31, /* in place of tenths: the event follows the link's next burst */
};

enum call_flag {
    CALL_AS_PHONE = 1,
    CALL_CALLING = 2,
    CALL_ON_DEMAND = 4,
    CALL_HAS_TEXT = 8,
    CALL_HOLDS_ANSWER = 16,
    CALL_REFUSES = 32,
    CALL_IN_CHINESE = 64,
    CALL_SUBSCRIPTION = 128,
};

enum call_event {
    CALL_FRAME,
    CALL_DAMAGED_FRAME,
    CALL_CUT_FRAME,
    CALL_LEADER,
    CALL_KEYS,
    CALL_SIGNALLED_KEY,
    CALL_SAMPLES,
    CALL_ANSWER,
};

struct call;

/* How a target brings the far end's signals to the link. */
struct call_medium {
    void (*frame)(struct call *call, const struct modem_burst *burst,
                  const struct modem_frame *frame);
    void (*key)(struct call *call, char key);
    unsigned seconds_max;
    bool must_end; /* by itself, within that time */
};

void call_run(struct reader input, const struct call_medium *medium);
/* At most CALL_BLOCK samples. */
void call_play(struct call *call, const int16_t *samples, size_t count);
void call_pause(struct call *call, unsigned ms);

/* The byte that makes these sum to 0. */
uint8_t call_checksum(const uint8_t *bytes, size_t len);
/* Takes a frame, and adds its checksum. */
bool call_take_frame(struct reader *input, struct modem_frame *out);
/* The same for an event up to CALL_LEADER, as a receiver would report it. */
bool call_take_heard(struct reader *input, enum call_event event, struct modem_frame *out);
char call_take_key(struct reader *input);
