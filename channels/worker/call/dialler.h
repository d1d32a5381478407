/* dialler.h - lines as a transport. Each group of ports is an outlet, and its work comes a call at
 * a time, not a message at a time: a lease covers one line and what waits for it. */
#pragma once
#include "channels/worker/worker.h"

/* Sets worker->agent, and opens an outlet for each group. */
void dialler_start(struct worker *worker, struct watcher *watcher);
/* A port has come, gone, or changed its state. */
void dialler_ports_changed(struct worker *worker);
/* Ends worker->agent, and with it the worker's runner. */
void dialler_stop(struct worker *worker);
