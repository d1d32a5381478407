/* port_choice.h - which of a group's ports carries a call. */
#pragma once
#include "channels/worker/worker.h"

/* The port that has this very line, or else the least busy of those that reach any number.
 * It may have no channel free. NULL when none of them could ever reach it. */
struct port *port_choose(const struct worker *worker, const char *group, const char *called);
