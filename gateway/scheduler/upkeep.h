/* upkeep.h - removes what has outlived its use, a little at a time, and watches the clock. */
#pragma once
#include "gateway/service/service.h"

struct upkeep {              /* zeroed at first */
    int64_t clock_offset_ms; /* the database's clock less the steady one, when last seen */
};

/* True when more is left. */
bool upkeep_run(struct service *service, struct upkeep *upkeep);
