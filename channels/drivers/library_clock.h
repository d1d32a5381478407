/* library_clock.h - puts the timers of libpri and libre on the steady clock.
 *
 * Both time everything by gettimeofday, and neither can be given another clock. A step of the wall
 * clock would fire all their timers at once, or put them off by as much. So a program that links
 * the drivers has a gettimeofday of its own, which tells these two the steady time, and any other
 * caller the real one. Neither takes a date from it for anything that we send. */
#pragma once
#include <stdint.h>

/* The time as those libraries see it. */
int64_t library_clock_ms(void);
/* Does nothing, but a program has our gettimeofday only if it calls one of these two. */
void library_clock_link(void);
