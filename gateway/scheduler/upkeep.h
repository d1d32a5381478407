/* upkeep.h - removes what has outlived its use, a little at a time. */
#pragma once
#include "gateway/service/service.h"

/* True when more is left. */
bool upkeep_run(struct service *service);
