/* port_choice.h - which of a group's ports carries a call. */
#pragma once
#include "channels/worker/worker.h"

/* The port to which the called line is attached, or else the least busy of those that can dial any
 * number. It may have no channel free. NULL when no port of the group can reach the number. */
struct port *port_choose(const struct worker *worker, const char *group, const char *called);
/* False once a reload has taken the group's last port from this worker. */
bool port_group_exists(const struct worker *worker, const char *group);
