/* dialler.h - takes waiting messages from the queue and starts the calls that deliver them.
 * It is the delivery agent's transport for telephone lines, with an outlet for each group of ports.
 * One lease covers a line and all the messages that wait for it, since one call delivers them. */
#pragma once
#include "channels/worker/worker.h"

/* Creates worker->agent, and opens an outlet for each group. */
void dialler_start(struct worker *worker, struct watcher *watcher);
/* A port has come, gone, or changed its state. */
void dialler_ports_changed(struct worker *worker);
/* Frees worker->agent, which owns worker->runner. */
void dialler_stop(struct worker *worker);
