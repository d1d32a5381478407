/* access_check.h - finds out, while we are still root, whether the centre would work as another
 * user. A child process becomes that user and tries what the settings need. */
#pragma once
#include "gateway/process/identity.h"

struct obstacle {
    char reason[400], remedy[400];
};

/* Changes nothing. gets_dir: the folder will be given to the user first. When the answer is no,
 * *obstacle holds the first thing that failed. */
bool access_check_passes(const struct identity *user, const struct config *config,
                         const struct config_source *source, bool gets_dir,
                         struct obstacle *obstacle);
