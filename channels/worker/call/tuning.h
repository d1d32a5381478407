/* tuning.h - applies a line's own transmit gain and opening delay to the protocols' settings. */
#pragma once
#include "gateway/model/subscriber.h"

/* A copy that borrows from the config, and that the caller frees with free(). NULL when the line
 * changes nothing. */
struct config *tuning_apply(const struct config *config, const struct line_tuning *tuning);
