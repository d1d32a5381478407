/* attempt.h - the outcome of one try at delivering a message. */
#pragma once
#include "gateway/model/message.h"

struct attempt {
    enum cause cause;
    int64_t started_ms, ended_ms;
    char port[NAME_SIZE]; /* the span, trunk or bind that carried it */
    char detail[160];     /* the far end's own word, such as "SIP 486"; never the message's text */
    unsigned units_done;  /* of a long message, earlier attempts included */
    unsigned repeats_asked; /* by a Protocol 1 telephone, of the frame that did not get through */
    bool way_failed;        /* the fault is the peer's, and says nothing of the recipient */
    bool transliterated;
    bool confirmed; /* by a listener's key */
    bool declined;  /* the listener wants no more spoken calls */
    bool opted_out; /* or no more from this tenant */
    json_t *trace;  /* NULL, or an object: frames, level_dbm0, snr_db, media, packets */
};
