/* repeats.h - calls in which a frame is sent until it is taken, three times at most. */
#pragma once
#include "tests/unit/dsp/trial.h"

enum { REPEATS_COPIES = 3 };

/* What the sender does to its frame after the first or the second copy. */
enum repeats_change {
    REPEATS_SAME,
    REPEATS_CHARACTER, /* one septet of the packed text becomes another */
    REPEATS_TP_RD,
    REPEATS_CHANGES,
};

struct repeats_path {
    const char *name;
    unsigned percent_min; /* of V.23 calls, where there is a target */
    struct trial_setup setup;
};

/* A row with no name ends it. */
extern const struct repeats_path repeats_paths[];

struct repeats_call {
    struct trial trial; /* the copy last made */
    struct trial_setup setup;
    enum repeats_change change;
    uint64_t seed;
    unsigned copies;
    unsigned reports;  /* on that copy */
    bool taken, wrong; /* wrong: taken with other bytes than that copy has */
};

struct repeats_result {
    unsigned right, wrong;
    unsigned copies; /* sent in all the calls */
};

void repeats_begin(struct repeats_call *call, const struct trial_setup *setup,
                   enum repeats_change change, uint64_t seed);
/* Makes the next copy. False once the frame is taken or the sender gives up. */
bool repeats_next(struct repeats_call *call);
/* A modem_frame_fn whose argument is a repeats_call. */
void repeats_judge(void *call, const struct modem_frame *frame);
/* Runs calls into our receiver. As on a line, a copy that it does not report is never asked for
 * again, and each report of damage uses up one of the repeats. */
struct repeats_result repeats_run(const struct trial_setup *setup, enum repeats_change change,
                                  unsigned calls);
