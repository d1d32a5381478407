/* clock.h - time in milliseconds. Timers use the steady clock; dates are since 1970, UTC. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum { CLOCK_TEXT_SIZE = 32 };

int64_t clock_steady_ms(void);
int64_t clock_wall_ms(void);

/* RFC 3339 in UTC, with milliseconds. Returns out. */
char *clock_format(int64_t ms, char out[CLOCK_TEXT_SIZE]);
/* RFC 3339. The offset is required: a local time alone is ambiguous. */
bool clock_parse(const char *text, int64_t *ms);
