#include "gateway/model/stamps.h"

#include <string.h>

static void remove_run(struct stamps *stamps, size_t at)
{
    memmove(stamps->runs + at, stamps->runs + at + 1,
            (--stamps->count - at) * sizeof *stamps->runs);
}

uint32_t stamps_take(struct stamps *stamps, uint32_t wanted)
{
    struct stamp_run *runs = stamps->runs;
    size_t at = 0;
    while (at < stamps->count && runs[at].last + 1 < wanted)
        at++;
    if (at < stamps->count && runs[at].first <= wanted) {
        wanted = ++runs[at].last;
    } else {
        memmove(runs + at + 1, runs + at, (stamps->count++ - at) * sizeof *runs);
        runs[at] = (struct stamp_run){ wanted, wanted };
    }
    /* Runs never touch, so the second after one is always free. */
    if (at + 1 < stamps->count && runs[at + 1].first == wanted + 1) {
        runs[at].last = runs[at + 1].last;
        remove_run(stamps, at + 1);
    }
    if (stamps->count > STAMP_RUNS_MAX)
        remove_run(stamps, 0);
    return wanted;
}
