/* clock.h - time in milliseconds. Timers use the steady clock; dates are since 1970, UTC. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum { CLOCK_TEXT_SIZE = 32 };

int64_t clock_steady_ms(void);
int64_t clock_wall_ms(void);
/* The database's time: its last reading, plus the steady time since. Before any reading, it is the
 * wall clock. Compare stored times with this, so that the nodes' own clocks need not agree. */
int64_t clock_common_ms(void);
void clock_set_common(int64_t now_ms);

/* RFC 3339 in UTC, with milliseconds. Returns out. */
char *clock_format(int64_t ms, char out[CLOCK_TEXT_SIZE]);
/* RFC 3339, and its everyday forms: no seconds, a space for the T, +0100 or +01. The offset is
 * required, since a local time alone is ambiguous. */
bool clock_parse(const char *text, int64_t *ms);
/* The same forms without an offset, read as if they were UTC. */
bool clock_parse_local(const char *text, int64_t *ms);
