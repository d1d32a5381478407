/* calendar.h - gmtime and timegm for any year. Where time_t has 32 bits, theirs end in 2038. */
#pragma once
#include <stdint.h>
#include <time.h>

struct tm calendar_date(int64_t unix_s);
/* Also puts fields that are out of range in order, as timegm does. */
int64_t calendar_seconds(struct tm *date);
