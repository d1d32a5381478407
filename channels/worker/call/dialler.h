/* dialler.h - asks for as many calls as the worker's ports have room for. */
#pragma once
#include "channels/worker/call/booking.h"
#include "channels/worker/worker.h"

/* Free it after the worker's runner. */
struct dialler *dialler_new(struct worker *worker);
void dialler_free(struct dialler *dialler);

/* There may be calls to make, or room for them. */
void dialler_wake(void *dialler);
bool dialler_is_idle(const struct dialler *dialler);

/* The booking is borrowed until it is ended. Call dialler_wake once it is ready. */
void dialler_book(struct dialler *dialler, struct booking *booking);
void dialler_end_booking(struct dialler *dialler, struct booking *booking);
void dialler_abandon_bookings(struct dialler *dialler);
