/* trail.h - follows a burst's carrier when no bytes are being read from it, to find its end.
 * Everything counts blocks. Zeroed, it is new. */
#pragma once
#include <stdbool.h>

struct trail {
    unsigned blocks;
    unsigned heard_blocks;  /* with the carrier in them */
    unsigned keyed_blocks;  /* of those, the ones that look like FSK, if that is asked */
    unsigned heard_run;     /* in a row, up to now */
    unsigned quiet_run;     /* the same without the carrier */
    unsigned since_carrier; /* since it was last there for longer than noise could pretend */
    unsigned lost_blocks;   /* of those, the ones that never arrived */
    bool paused;            /* the carrier has been away, if only for a lost packet */
};

enum { TRAIL_QUIET_BLOCKS = 2, TRAIL_SURE_BLOCKS = 3 };

static inline void trail_take(struct trail *trail, bool heard, bool lost)
{
    trail->blocks++;
    trail->heard_blocks += heard;
    trail->heard_run = heard ? trail->heard_run + 1 : 0;
    trail->quiet_run = heard ? 0 : trail->quiet_run + 1;
    trail->paused |= trail->quiet_run >= TRAIL_QUIET_BLOCKS;
    bool sure = trail->heard_run >= TRAIL_SURE_BLOCKS || trail->heard_run == trail->blocks;
    trail->since_carrier = sure ? 0 : trail->since_carrier + 1;
    trail->lost_blocks = sure ? 0 : trail->lost_blocks + lost;
}

/* Whether the line has had no carrier for so long, lost audio apart. */
static inline bool trail_quiet_for(const struct trail *trail, unsigned blocks)
{
    return trail->heard_run == 0 && trail->since_carrier - trail->lost_blocks >= blocks;
}
