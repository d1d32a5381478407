#include "gateway/model/batch.h"

const char *const batch_state_names[] = { "running", "paused", "cancelled" };
