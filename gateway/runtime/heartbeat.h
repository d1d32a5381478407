/* heartbeat.h - tells the database, every two seconds, that this process lives, with its metrics
 * and its ports. Whichever node is asked can then answer for all. */
#pragma once
#include "gateway/runtime/runner.h"

struct pulse;

/* list_ports, which may be NULL, gives an array. Free the pulse after its runner. */
struct pulse *pulse_new(struct event_base *base, struct runner *runner, const char *role,
                        json_t *(*list_ports)(void *arg), void *arg);
void pulse_free(struct pulse *pulse);

/* host:pid */
void pulse_process_name(char out[NAME_SIZE]);
