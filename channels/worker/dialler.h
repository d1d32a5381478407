/* dialler.h - asks for as many calls as the worker's ports have room for. */
#pragma once
#include "channels/worker/worker.h"

/* Free it after the worker's runner. */
struct dialler *dialler_new(struct worker *worker);
void dialler_free(struct dialler *dialler);

/* There may be calls to make, or room for them. */
void dialler_wake(void *dialler);
bool dialler_is_idle(const struct dialler *dialler);
