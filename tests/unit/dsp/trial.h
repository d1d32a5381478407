/* trial.h - random frames from an imperfect sender over a modelled line, for tests and the
 * benchmark. The sender here shares no code with the transmitter. */
#pragma once
#include "dsp/line.h"
#include "dsp/modem.h"

enum { TRIAL_SAMPLES_MAX = 5 * MODEM_RATE_HZ };

#define TRIAL_LEVEL_DBM0 (-14.0f)

/* Apart from the SNR, zero is the plain case: 80 marks, 100 bytes of payload, A-law. */
struct trial_setup {
    enum modem_standard standard;
    float snr_db;
    unsigned payload_len, seizure_bits, leader_bits;
    const char
        *ucs2_text; /* ASCII that fills the payload, over and over, in place of random bytes */
    bool no_tail;
    float carrier_hz, carrier_percent, baud_percent;
    float idle_bits_max; /* between bytes, at random */
    bool idle_fractional;
    bool whole_samples; /* bits of 6 or 7 samples */
    bool mixed;         /* at random: twist 3 dB, carrier 10 Hz and baud 0.3% either way */
    int slip_samples;   /* lost (or, below 0, repeated) at one place in the frame */
    float ghost_ratio;  /* the sender's own signal, heard again ghost_samples later */
    unsigned ghost_samples;
    bool pitch_concealment; /* spandsp hides the lost packets, as a gateway would in speech */
    unsigned pause_samples; /* more of the line after the frame */
    bool is_reply;          /* it starts 25 ms after a frame of ours, which the line may echo */
    struct line_model line; /* but for the seed, the noise and A-law */
};

struct trial {
    uint8_t bytes[MODEM_FRAME_MAX];
    size_t len;
    int16_t samples[TRIAL_SAMPLES_MAX];
    size_t count;
    size_t start_sample, end_sample; /* of the leader; of the last stop bit */
};

/* What a receiver made of one trial. */
struct trial_result {
    const struct trial *trial;
    unsigned right;
    unsigned damaged; /* reported with other bytes than were sent */
    unsigned wrong;   /* of those, the ones accepted */
};

void trial_make(struct trial *trial, const struct trial_setup *setup, uint64_t seed);
/* The same, with the bytes that the trial holds already. */
void trial_repeat(struct trial *trial, const struct trial_setup *setup, uint64_t seed);
/* A modem_frame_fn whose argument is a trial_result. */
void trial_judge(void *result, const struct modem_frame *frame);
