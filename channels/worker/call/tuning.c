#include "channels/worker/call/tuning.h"

#include <math.h>

#include "gateway/base/memory.h"

/* The most that the settings allow. Two tones together must still fit G.711. */
enum { LEVEL_DBM0_MAX = 0, TONE_LEVEL_DBM0_MAX = -3 };

struct config *tuning_apply(const struct config *config, const struct line_tuning *tuning)
{
    int gain_db = tuning->tx_gain_db;
    if (!gain_db && !tuning->opening_delay_ms)
        return NULL;
    struct config *tuned = MEMORY_NEW(struct config);
    *tuned = *config;
    tuned->p1.level_dbm0 = fmin(config->p1.level_dbm0 + gain_db, LEVEL_DBM0_MAX);
    tuned->p2.level_dbm0 = fmin(config->p2.level_dbm0 + gain_db, LEVEL_DBM0_MAX);
    tuned->ydt.level_dbm0 = fmin(config->ydt.level_dbm0 + gain_db, LEVEL_DBM0_MAX);
    tuned->ydt.tone_level_dbm0 =
        (int)fmin(config->ydt.tone_level_dbm0 + gain_db, TONE_LEVEL_DBM0_MAX);
    if (tuning->opening_delay_ms)
        tuned->p1.t10.ms = tuned->p2.est_delay.ms = tuned->ydt.td1.ms = tuning->opening_delay_ms;
    return tuned;
}
