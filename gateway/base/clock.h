/* clock.h - time in milliseconds. Timers use the steady clock; dates are since 1970, UTC. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum { CLOCK_TEXT_SIZE = 32 };

int64_t clock_steady_ms(void);
int64_t clock_wall_ms(void);
/* The database's clock, carried on by the steady one since it was last read; until then, the
 * wall clock. Whatever is compared with a stored time uses this, so that nodes need not agree. */
int64_t clock_common_ms(void);
void clock_set_common(int64_t now_ms);

/* RFC 3339 in UTC, with milliseconds. Returns out. */
char *clock_format(int64_t ms, char out[CLOCK_TEXT_SIZE]);
/* RFC 3339. The offset is required: a local time alone is ambiguous. */
bool clock_parse(const char *text, int64_t *ms);
