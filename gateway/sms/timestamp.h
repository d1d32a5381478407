/* timestamp.h - TP-SCTS and its kin (TS 23.040 9.2.3.11). */
#pragma once
#include <stdbool.h>
#include <stdint.h>

enum { TIMESTAMP_LEN = 7, TIMESTAMP_TEXT_SIZE = 32 };

/* The wire carries the local time, which is unix_s + utc_offset_s. */
struct timestamp {
    int64_t unix_s;
    int32_t utc_offset_s;
};

/* Years are 2000 to 2099. A zeroed timestamp, which means none, is seven zero octets.
 * False for a date that does not exist. */
bool timestamp_decode(struct timestamp *out, const uint8_t bytes[TIMESTAMP_LEN]);
void timestamp_encode(const struct timestamp *timestamp, uint8_t out[TIMESTAMP_LEN]);
/* RFC 3339, in local time with its offset. Returns out. */
char *timestamp_format(const struct timestamp *timestamp, char out[TIMESTAMP_TEXT_SIZE]);

/* Two decimal digits, the first in the low half (9.1.2.3); -1 if either is not a digit. */
int semi_octets_value(uint8_t octet);
