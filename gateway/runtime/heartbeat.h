/* heartbeat.h - tells the database, every two seconds, that this process lives, with its metrics,
 * ports and peers. Whichever node is asked can then answer for all. A beat that has no news
 * writes nothing; the view live_process lists those that still beat. */
#pragma once
#include "gateway/runtime/runner.h"

struct heartbeat;

/* list_ports, which may be NULL, gives an array. Free the heartbeat after its runner. */
struct heartbeat *heartbeat_new(struct event_base *base, struct runner *runner, const char *role,
                                json_t *(*list_ports)(void *arg), void *arg);
void heartbeat_free(struct heartbeat *heartbeat);
