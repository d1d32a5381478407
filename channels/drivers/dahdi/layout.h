/* layout.h - which channels a [span] section names, and whether the section makes sense. */
#pragma once
#include "gateway/config/config.h"

enum { LAYOUT_CHANNELS_MAX = 31 };

struct layout {
    size_t count;
    int channels[LAYOUT_CHANNELS_MAX];
};

bool layout_is_pri(const struct config_span *settings);
/* Also refuses a channel that another section of config names. */
enum smc_err layout_read(const struct config *config, const struct config_span *settings,
                         struct layout *out, struct fault *fault);
