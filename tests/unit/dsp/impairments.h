/* impairments.h - the faults of senders and lines that the receiver is held to. */
#pragma once
#include "tests/unit/dsp/trial.h"

#define IMPAIRMENT_SNR_DB 20.0f

#define ECHO(ratio, ms)                                                                            \
    .is_reply = true, .line.echo_ratio = (ratio), .line.echo_delay_samples = 8 * (ms)

static const struct impairment {
    const char *name;
    unsigned percent_min; /* of frames, that the unit tests ask for */
    struct trial_setup setup;
} impairments[] = {
    { "none", 100, { .snr_db = 0 } },
    { "twist +6 dB", 100, { .line.twist_db = 6 } },
    { "twist -6 dB", 100, { .line.twist_db = -6 } },
    { "twist +10 dB", 90, { .line.twist_db = 10 } },
    { "twist -10 dB", 100, { .line.twist_db = -10 } },
    { "carrier +16 Hz", 100, { .carrier_hz = 16 } },
    { "carrier -16 Hz", 100, { .carrier_hz = -16 } },
    { "carrier +1.5%", 100, { .carrier_percent = 1.5f } },
    { "carrier -1.5%", 100, { .carrier_percent = -1.5f } },
    { "baud +2%", 100, { .baud_percent = 2 } },
    { "baud -2%", 100, { .baud_percent = -2 } },
    { "level -3 dBm0", 100, { .line.gain_db = 11 } },
    { "level -45 dBm0", 100, { .line.gain_db = -31 } },
    { "delay distortion 1 ms", 100, { .line.delay_distortion_ms = 1 } },
    { "delay distortion 3 ms", 100, { .line.delay_distortion_ms = 3 } },
    { "sender's echo -12 dB, 4.6 ms", 100, { .ghost_ratio = 0.25f, .ghost_samples = 37 } },
    { "sender's echo -8 dB, 20 ms", 100, { .ghost_ratio = 0.4f, .ghost_samples = 160 } },
    { "reply over our echo 0 dB, 2 ms", 100, { ECHO(1, 2) } },
    { "reply over our echo -12 dB, 60 ms", 100, { ECHO(0.25f, 60) } },
    { "reply over our echo -12 dB, 100 ms", 100, { ECHO(0.25f, 100) } },
    { "reply over our echo -12 dB, 150 ms", 100, { ECHO(0.25f, 150) } },
    { "reply over our echo -30 dB, 80 ms", 100, { ECHO(0.03f, 80) } },
    { "clicks +1 dB, 10 a second", 100, { .line = { .clicks_per_s = 10, .click_peak = 5000 } } },
    { "clicks +7 dB, 10 a second", 80, { .line = { .clicks_per_s = 10, .click_peak = 10000 } } },
    { "clicks +15 dB, 5 a second", 90, { .line = { .clicks_per_s = 5, .click_peak = 25000 } } },
    { "hum -6 dB", 100, { .line.hum_peak = 2280 } },
    { "hum +6 dB", 100, { .line.hum_peak = 9100 } },
    { "clipping at -6 dB", 100, { .line.clip_peak = 2280 } },
    { "clipping at -14 dB", 100, { .line.clip_peak = 900 } },
    { "1 sample lost", 90, { .slip_samples = 1 } },
    { "1 sample repeated", 90, { .slip_samples = -1 } },
    { "3 samples lost", 60, { .slip_samples = 3 } },
    { "3 samples repeated", 80, { .slip_samples = -3 } },
    { "leader of 30 marks", 100, { .leader_bits = 30 } },
    { "seizure of 80 bits, 40 marks", 100, { .seizure_bits = 80, .leader_bits = 40 } },
    { "no mark after the last byte", 100, { .no_tail = true } },
    { "bits of whole samples", 100, { .whole_samples = true } },
    { "0 to 10 idle marks a byte", 100, { .idle_bits_max = 10 } },
    { "0 to 2 idle marks, fractional", 100, { .idle_bits_max = 2, .idle_fractional = true } },
};

#undef ECHO

static inline struct trial_setup impairment_setup(const struct impairment *impairment,
                                                  enum modem_standard standard)
{
    struct trial_setup setup = impairment->setup;
    setup.standard = standard;
    setup.snr_db = IMPAIRMENT_SNR_DB;
    return setup;
}
