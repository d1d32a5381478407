/* receiver.h - the receivers under comparison behind one call: ours, and spandsp's fsk_rx with a
 * framer on its bits. */
#pragma once
#include "tests/unit/dsp/trial.h"

enum receiver {
    RECEIVER_PLAIN, /* ours, without combining */
    RECEIVER_OURS,
    RECEIVER_SPANDSP_ASYNC,
    RECEIVER_SPANDSP_SYNC,
    RECEIVERS
};

/* Feeds a new receiver in blocks of 20 ms. Only spandsp is told the standard, and its frames
 * have only `verdict`, `bytes` and `len`. */
void receiver_hear(enum receiver receiver, enum modem_standard standard, const int16_t *samples,
                   size_t count, modem_frame_fn *on_frame, void *arg);
/* Gives the same trials to some receivers, and adds to their results. */
void receiver_try(const struct trial_setup *setup, unsigned trials, enum receiver first,
                  enum receiver last, struct trial_result results[RECEIVERS]);
/* The frames that spandsp got right in the better of its modes. */
unsigned receiver_best_of_spandsp(const struct trial_result results[RECEIVERS]);
