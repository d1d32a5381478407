/* listener.h - finds the bursts on every channel of a recording and gives them in time order.
 * One that is heard twice, on two channels or as an echo, is given once. */
#pragma once
#include "channels/decode/recording.h"
#include "dsp/modem.h"
#include "dsp/tones.h"

enum burst_kind { BURST_FSK, BURST_CAS, BURST_DTMF };

struct burst {
    struct burst *next; /* in time; a few seconds of what follows are already there */
    enum burst_kind kind;
    unsigned channel;
    enum modem_verdict verdict;
    enum modem_standard standard;
    uint8_t bytes[TONES_KEYS_MAX + 1]; /* a frame, or a run of keys and a NUL */
    size_t len;
    uint64_t start_sample, end_sample;
    float level_dbm0, snr_db;
    unsigned combined; /* as in struct modem_frame */
};

typedef void burst_fn(void *arg, const struct burst *burst);

/* Reads the recording to its end. */
void listener_run(struct recording *recording, burst_fn *on_burst, void *arg);
